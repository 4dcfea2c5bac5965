import itertools
import math

import numpy as np
import pytest

from femjoint.errors import InputError
from femjoint.handbook.zweig import KINDS, allowables_1963, fasteners_needed, load_allowed
from femjoint.validation.closed_forms_brackets import zweig
from femjoint.validation.figures import vogt_zweig
from tests.helpers import close

AREA = math.pi * 0.75**2 / 4


def passes(kind, load, eccentricity, heights, lines):
    """The 1963 stress checks on the top fastener, as the specification words them."""
    y = np.asarray(heights) - np.mean(heights)
    fv, ft = load / (lines * len(y) * AREA), load * eccentricity * y.max() / (lines * (y**2).sum() * AREA)
    return {
        "friction": fv <= 15 * (1 - ft * AREA / 28.4),
        "bearing": fv <= 22 and ft <= min(50 - 1.6 * fv, 40),
        "rivet": fv <= 15 and ft <= min(28 - 1.6 * fv, 20),
    }[kind]


def test_every_case_of_the_paper():
    checks = list(zweig())
    assert {check.id for check in checks} == {id for id in vogt_zweig() if id.startswith("zweig-")}
    assert [check for check in checks if not check.ok] == []


@pytest.mark.parametrize("kind", KINDS)
def test_the_direct_design_is_what_cut_and_try_finds(kind):
    envelope, governing = allowables_1963(kind, 0.75, "kip-in"), set()
    for load, e, lines in itertools.product((1, 17, 61, 240), (0.1, 2, 7.5, 40, 150), (1, 2, 4)):
        design = fasteners_needed(envelope, load, e, 3, lines)
        found = next(N for N in itertools.count(2) if passes(kind, load, e, 3 * np.arange(N), lines))
        assert (design.per_line, design.total) == (found, found * lines)
        governing.add(design.governs)
    assert governing == ({"interaction"} if kind == "friction" else {"shear", "interaction", "tension"})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("e", [0, 0.3, 8, 200])
def test_the_load_on_an_uneven_layout_just_passes(kind, e):
    load = load_allowed(allowables_1963(kind, 0.75, "kip-in"), e, [3, 3, 9], 4).load
    assert passes(kind, load * 0.999999, e, [15, 12, 9, 0], 4)
    assert not passes(kind, load * 1.000001, e, [15, 12, 9, 0], 4)


@pytest.mark.parametrize("kind", KINDS)
def test_the_allowed_load_needs_no_extra_row(kind):
    envelope = allowables_1963(kind, 0.875, "kip-in")
    for N in range(2, 20):
        assert fasteners_needed(envelope, load_allowed(envelope, 7, [3] * (N - 1)).load, 7, 3).per_line == N


@pytest.mark.parametrize("kind", KINDS)
def test_units(kind):
    inch, metric = allowables_1963(kind, 0.75, "kip-in"), allowables_1963(kind, 19.05, "kN-mm")
    close(load_allowed(metric, 254, [76.2] * 3).load, 4.4482216 * load_allowed(inch, 10, [3] * 3).load)


def test_bad_input_is_named():
    rivet = allowables_1963("rivet", 1, "kip-in")
    for key, call in {
        "proof_load": lambda: allowables_1963("friction", 20, "N-mm"),
        "kind": lambda: allowables_1963("weld", 1, "kip-in"),
        "lines": lambda: fasteners_needed(rivet, 1, 1, 1, 0),
        "spacing": lambda: fasteners_needed(rivet, 1, 1, 0),
        "gaps": lambda: load_allowed(rivet, 1, []),
    }.items():
        with pytest.raises(InputError, match=key):
            call()
