import json

import pytest

from femjoint.io.plots.zweig import charts
from tests.helpers import close

BOLTS = {"units": "kip-in", "kind": "friction", "diameter": "3/4 in", "eccentricity": 7.5}
FIRST = {**BOLTS, "load": 61, "spacing": 3}


def options(values):
    return [f"--{key.replace('_', '-')}" + ("" if v is True else f"={v}") for key, v in values.items()]


def answer(femjoint, command, values):
    code, out, err = femjoint("zweig", command, *options(values), "--json")
    assert code == 0, err
    return json.loads(out)


@pytest.mark.parametrize(
    ("changes", "N", "total"),
    [
        ({}, 6.69, 14),
        ({"units": "kN-mm", "load": "61 kip", "eccentricity": 190.5, "spacing": 76.2}, 6.69, 14),
        ({"kind": "bearing", "load": 42, "eccentricity": 6.5, "staggered": True}, 5.39, 12),
        ({"kind": "rivet", "diameter": 0.875, "load": 120, "spacing": 3.75, "lines": 4}, 5.93, 24),
    ],
)
def test_his_examples(femjoint, changes, N, total):
    design = answer(femjoint, "fasteners", FIRST | changes)["designs"][0]
    close(design["N"], N, abs=0.01)
    assert design["total"] == total


def test_lrfd_never_takes_the_service_load(femjoint):
    assert [design["load_is"] for design in answer(femjoint, "fasteners", FIRST)["designs"]] == [
        "service"
    ] * 2
    _, asd, lrfd = answer(femjoint, "fasteners", FIRST | {"factored_load": 1.5 * 61})["designs"]
    assert (lrfd["rules"], lrfd["load_is"], lrfd["governs"]) == ("AISC 360-22 LRFD", "factored", "slip")
    close(lrfd["N"], asd["N"])


def test_uneven_gaps_are_rated_both_ways(femjoint):
    found = answer(
        femjoint, "load", BOLTS | {"diameter": 0.875, "eccentricity": 10, "gaps": "3.5,5.5,7 in,5.5,3.5"}
    )
    close([found[key][0]["load"] for key in ("ratings", "on_mean_spacing")], [78.66, 75.75], abs=0.01)


def test_a_slip_critical_bolt_must_not_break_either(femjoint):
    layout = BOLTS | {"per_line": 4, "spacing": 3}
    gripping = answer(femjoint, "load", layout | {"pretension": 500})["ratings"][1]
    assert gripping["load"] == answer(femjoint, "load", layout | {"kind": "bearing"})["ratings"][1]["load"]


def test_the_table_says_which_rules_and_loads(femjoint):
    out = femjoint("zweig", "load", *options(BOLTS | {"kind": "rivet", "per_line": 4, "spacing": 3})).out
    assert all(words in out for words in ("historical, superseded", "ASD", "LRFD", "factored", "no rivets"))


@pytest.mark.parametrize(
    ("command", "values", "option"),
    [
        ("fasteners", FIRST | {"load": "3 in"}, "--load"),
        ("fasteners", FIRST | {"spacing": 0}, "--spacing"),
        ("fasteners", FIRST | {"eccentricity": "nan"}, "--eccentricity"),
        ("fasteners", FIRST | {"kind": "weld"}, "--kind"),
        ("fasteners", FIRST | {"grade": "8.8"}, "--grade"),
        ("fasteners", FIRST | {"mu": -1}, "--mu"),
        ("fasteners", FIRST | {"diameter": 1}, "--proof-load"),
        ("fasteners", FIRST | {"diameter": "20 mm", "proof_load": 30}, "--pretension"),
        ("fasteners", FIRST | {"kind": "rivet", "proof_load": 30}, "--proof-load"),
        ("load", BOLTS, "--per-line"),
        ("load", BOLTS | {"gaps": "3,,3"}, "--gaps"),
        ("load", BOLTS | {"gaps": "3,3", "spacing": 3}, "--gaps"),
        ("charts", {"out": "charts.doc"}, "--out"),
    ],
)
def test_bad_input_names_the_option(femjoint, command, values, option):
    code, out, err = femjoint("zweig", command, *options(values))
    assert (code, out) == (2, "")
    assert option in err


@pytest.mark.parametrize(("name", "start"), [("charts.png", b"\x89PNG"), ("charts.svg", b"<?xml")])
def test_charts_are_written(femjoint, tmp_path, name, start):
    assert femjoint("zweig", "charts", "--out", tmp_path / name, "--dpi", 40).code == 0
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_each_chart_shows_its_own_fastener():
    at_n4_m2 = [dict(axes.lines[3].get_xydata().round(9))[2] for axes in charts().axes]
    close(at_n4_m2, [5.678, 5.773, 5.884, 6.748], abs=0.002)
