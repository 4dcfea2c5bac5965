"""Stacks, lugs, laps and plates on beams, beyond the published cases that `validate` holds."""

import numpy as np
import pytest

import femjoint as fj
from femjoint.handbook.flexibility import Sheet, flexibility
from tests.helpers import close, ladder

UNIT, ALLOY = fj.Material(1), fj.Material(72e3)


def ply(thickness, material=UNIT, width=1, **keys):
    return {"material": material, "thickness": thickness, "width": width, **keys}


def test_bearing_and_bypass_in_a_splice():
    table = fj.solve(ladder(3, fj.Linear(0.5), load=8, diameter=0.25)).tables["plies"]
    assert table["ply"] == ["main"] * 3 + ["straps"] * 3
    close(table["bearing"], [3, 2, 3] * 2)
    close(table["bypass"], [5, 3, 0, 0, 3, 5])
    close(table["bearing_stress"], [12, 8, 12] * 2)


def test_three_plies_are_a_double_shear_splice():
    plies = [
        ply(0.5, name="upper", end="held"),
        ply(1, name="main", start=8),
        ply(0.5, name="lower", end="held"),
    ]
    result = fj.solve(fj.stack(units="N-mm", rows=3, pitch=1, fastener={"law": fj.Linear(0.25)}, ply=plies))
    assert result.fastener_names[:2] == ["r1l1:upper/main", "r1l1:main/lower"]
    close(result.tables["plies"]["bearing"], [1.5, 1, 1.5, 3, 2, 3, 1.5, 1, 1.5])


def test_a_doubler_picks_load_up_and_gives_it_back():
    plies = [ply(1, name="skin", start=4, end="held"), ply(1, name="doubler")]
    result = fj.solve(fj.stack(units="N-mm", rows=2, pitch=1, fastener={"law": fj.Linear(1)}, ply=plies))
    close(result.final.values(["r1l1", "r2l1"], "force_x"), [1, -1])
    close(result.tables["plies"]["bypass"], [3, 3, 0, 0])


def test_a_doubler_that_comes_loose_ends_the_run():
    plies = [ply(1, name="skin", start=4, end="held"), ply(1, name="doubler")]
    result = fj.solve(
        fj.stack(units="N-mm", rows=4, pitch=1, fastener={"law": fj.Linear(1, d_ult=1)}, ply=plies)
    )
    assert (result.status, result.strength, len(result.failures)) == ("collapse", None, 4)
    assert "'doubler' came loose" in result.reason


def splice(law, count=2, main=None, **fastener):
    return fj.splice(
        units="N-mm",
        rows=3,
        pitch=20,
        fastener={"law": law, "diameter": 4, **fastener},
        main=ply(2, ALLOY, 20, **main or {}),
        straps=ply(1.2, ALLOY, 20, count=count),
    )


@pytest.mark.parametrize("count", [1, 2])
def test_a_formula_is_worked_out_from_the_plies_and_stated(count):
    model = splice("huth-bolt", count, material=fj.Material(110e3))
    expected = flexibility("huth-bolt", 4, Sheet(2, 72e3), Sheet(1.2, 72e3), count, 110e3)
    assert fj.solve(model).tables["flexibility"].rows == [
        ["r1l1 and 2 more", expected.formula, expected.stiffness]
    ]
    model.change("r1l1", law=fj.Linear(1))
    assert fj.solve(model).tables["flexibility"]["fasteners"] == ["r2l1 and 1 more"]


@pytest.mark.parametrize(
    ("law", "keys", "message"),
    [
        ("swift", {}, "splice.fastener.law: .*single"),
        ("huth-bolt", {}, "material"),
        ("huth", {}, "did you mean 'huth-"),
        ("duralumin", {}, "failure_slip"),
        ("vogt", {"count": 3}, "one shear plane or two"),
        (fj.Linear(1), {"strength": 5}, "strength: is not used"),
    ],
)
def test_a_formula_out_of_its_range_is_refused(law, keys, message):
    with pytest.raises(fj.InputError, match=message):
        splice(law, **keys)


def test_duralumin_rivets_fail_at_the_bearing_or_shear_limit():
    result = fj.solve(splice("duralumin", failure_slip=1.0))
    close(result.peak.forces.max(), 29 * 9.80665 * 2 * np.pi * 4, rel=1e-6)


def test_holes_soften_a_ply():
    close(splice("vogt", main={"hole_length": 2})["main.1-2"].law.k, 72e3 * 36.3636 / 20, rel=1e-5)


@pytest.mark.parametrize("g", [-0.4, 0.5, 2.0])
def test_a_lug_with_any_pin_term(g):
    pin = {"diameter": 0.1, "law": fj.Linear(1 / 1.5), "g": g}
    model = fj.lug(
        units="N-mm",
        rows=1,
        pitch=1,
        pin=pin,
        fastener={"law": fj.Linear(1 / 3)},
        middle=ply(1),
        sides=ply(0.5),
        load=2,
    )
    # 1.5 P1 − 3 (P − P1) + 2 P1 = (1 + g) P
    close(fj.solve(model).figures["pin_to_middle"].value, 2 * (4 + g) / 6.5)


def lap(load, rows=1, **keys):
    keys = {
        "top": ply(1, ALLOY, 20),
        "bottom": ply(1, ALLOY, 20),
        "fastener": {"law": "swift", "diameter": 4},
    } | keys
    return fj.solve(fj.lap(units="N-mm", rows=rows, pitch=20, load=load, **keys), steps=4)


def test_one_row_bends_each_plate_by_half_its_thickness():
    result = lap(1000)
    close(result.tables["bending"]["bending_stress"], [150, 150], rel=2e-3)
    close(result.figures["bending_factor"].value, 3, rel=2e-3)


def test_secondary_bending_of_a_stiff_overlap():
    """The neutral-line solution for two rigid rows. The overlap's moment is antisymmetric, so its plates do not
    act together and it has twice one plate's EI."""
    result = lap(2000, 2, fastener={"law": fj.Linear(1e9)})
    alpha = (2000 / (72e3 * 20 / 12)) ** 0.5
    close(result.figures["bending_factor"].value, 3 / (1 + 2**0.5 * np.tanh(alpha * 10 / 2**0.5)), rel=0.01)


def test_the_share_in_a_lap_depends_on_the_load():
    light, heavy = (lap(load, 4, bottom=ply(1.6, ALLOY, 20)).final.forces / load for load in (10, 3000))
    close([light.sum(), heavy.sum()], [1, 1])
    assert light.max() > heavy.max() + 0.02


def beam(law, **keys):
    keys = {
        "rows": 4,
        "pitch": [100, 200, 150],
        "supports": [0, 450],
        "loads": [{"at": 100, "force": 900}],
        "beam": {"material": fj.Material(200e3), "width": 20, "depth": [40, 50, 40]},
        "plate": ply([4, 6, 5], ALLOY, 30),
    } | keys
    return fj.solve(fj.plate_on_beam(units="N-mm", fastener={"law": law}, **keys))


def test_uneven_pitch_and_section_follow_the_recurrence():
    length, depth, thickness = np.array([[100, 200, 150], [40, 50, 40], [4, 6, 5]])
    bending, arm = 200e3 * 20 * depth**3 / 12 + 72e3 * 30 * thickness**3 / 12, (depth + thickness) / 2
    moment = np.array([35e3, 50e3, 15e3])
    own = length * (1 / (200e3 * 20 * depth) + 1 / (72e3 * 30 * thickness) + arm**2 / bending)
    slips = (2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)) / 2e4
    table = beam(fj.Linear(2e4)).tables["rivets"]
    close(table["plate_force"][:3], np.linalg.solve(slips + np.diag(own), length * arm * moment / bending))
    close(table["classical_plate_force"][:3], length * arm * moment / bending / own)


def test_beam_stress_peaks_between_rivets_under_a_spread_load():
    keys = {"rows": 2, "pitch": 400, "supports": [0, 400], "loads": [{"over": [0, 400], "per_length": 2}]}
    result = beam(
        fj.Linear(1e-6), beam={"material": ALLOY, "width": 20, "depth": 40}, plate=ply(0.01, ALLOY), **keys
    )
    close(result.figures["beam_stress"].value, 2 * 400**2 / 8 / (20 * 40**2 / 6), rel=1e-6)


def test_a_clamped_beam_overhangs_its_plate():
    result = beam(fj.Linear(2e4), supports=[], clamps=[-50], loads=[{"at": 600, "force": 10}])
    close(list(result.final.reaction("beam.1").values()), [0, 10, 6500], abs=1e-6)
    assert max(result.tables["rivets"]["plate_force"][:3]) < 0


@pytest.mark.parametrize("off", [1e-5, 4e-3, 0.3, 0.5])
def test_a_load_beside_a_rivet_keeps_its_place(off):
    def solved(*loads):
        model = fj.plate_on_beam(
            units="kN-mm",
            rows=5,
            pitch=100,
            fastener={"law": fj.Linear(50)},
            beam={"material": {"E": 210}, "width": 40, "depth": 100},
            plate={"material": {"E": 210}, "thickness": 10, "width": 100},
            supports=[0, 400],
            loads=list(loads),
        )
        return fj.solve(model)

    result = solved({"at": 100 + off, "force": 1})
    close(result.peak.reaction("beam.1")["y"], (300 - off) / 400, rel=1e-6)
    # Rivet loads are a cubic in the load's position within a bay.
    places = [100, 130, 160, 200]
    cubic = np.polyfit(places, [solved({"at": x, "force": 1}).peak.forces for x in places], 3)
    close(result.peak.forces[[0, 4]], np.polyval(cubic, 100 + off)[[0, 4]], rel=2e-5)
