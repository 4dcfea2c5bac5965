import numpy as np
import pytest

import femjoint as fj
from femjoint.validation import fisher
from femjoint.validation.figures import table
from tests.helpers import MODELS, close

JOINTS = {joint["joint"]: joint for joint in table("fisher-joints.csv")}


@pytest.mark.parametrize("name", JOINTS)
def test_the_shipped_files_run_to_separation(name):
    result = fj.solve(fj.load_model(MODELS / "fisher" / f"{name}.toml"))
    close(result.strength, min(JOINTS[name]["exact_1"], JOINTS[name]["net_section"]), rel=0.002)
    assert result.status == "collapse"
    close(result.final.factor, 0)


@pytest.mark.parametrize(
    ("steel", "bolts", "plate"),
    [("A7", [71.7, 58.3, 52.6, 49.7, 47.2], 68.3), ("A440", [72.3, 62.0, 57.8, 55.6, 53.6], 72.2)],
)
def test_fishers_parameter_study(steel, bolts, plate):
    for rows, stress in zip([4, 10, 16, 20, 25], bolts, strict=True):
        model = fisher.minimum_strength_joint(steel, rows)
        if rows == 4:
            torn = fj.solve(model)
            assert torn.failures[0].kind == "net-section"
            close(torn.strength / fisher.shear_area(rows), plate, rel=0, abs=0.05)
            model.net_sections.clear()
        close(fj.solve(model, "first-failure").peak.factor / fisher.shear_area(rows), stress, rel=0, abs=0.05)


def e101(units, load, rows=10):
    steel = {"E": "29000 ksi", "fy": "43 ksi", "fu": "78.07 ksi"}
    bolt = {"type": "fisher", "r_ult": "92.5 kip", "mu": "25 /in", "lambda": 0.95, "d_ult": "0.2 in"}
    return fj.splice(
        units=units,
        rows=rows,
        lines=2,
        pitch="3 1/2 in",
        fastener={"diameter": "7/8 in", "hole": "15/16 in", "law": bolt},
        main={"material": steel, "thickness": f"{rows / 5} in", "width": "13.9 in"},
        straps={"material": steel, "thickness": f"{rows / 9} in", "width": "13.9 in"},
        load=load,
    )


@pytest.mark.parametrize(
    ("units", "load", "kip", "inch"),
    [("N-mm", 1, 4448.2216152605, 25.4), ("kip-in", 1e6, 1, 1), ("N-m", 1e-3, 4448.2216152605, 0.0254)],
)
def test_units_and_load_size_change_nothing(units, load, kip, inch):
    reference, result = fj.solve(e101("kip-in", 1)), fj.solve(e101(units, load))
    assert [(e.kind, e.element) for e in result.events] == [(e.kind, e.element) for e in reference.events]
    close(result.load / kip, reference.load, rel=1e-6, abs=1e-6)
    close(result.displacement / inch, reference.displacement, rel=1e-6)
    close(result.peak.forces / kip, reference.peak.forces, rel=1e-6)


def test_a_long_joint_unbuttons_from_the_ends_whatever_the_step():
    model = e101("kip-in", 1, rows=25)
    result, fine = fj.solve(model), fj.solve(model, steps=400)
    assert result.status == "collapse"
    assert len(fine.factor) > 5 * len(result.factor)
    left = list(range(1, 26))
    for event in result.failures[::2]:
        row = model.members[event.element].details["row"]
        assert row in (left[0], left[-1])
        left.remove(row)
    assert not left
    assert [e.element for e in fine.failures] == [e.element for e in result.failures]
    close([e.factor for e in fine.failures], [e.factor for e in result.failures], rel=1e-5)
    for step, load in enumerate(result.load):
        # Equilibrium from the reported forces alone: each bay carries what the bolts before it have not taken.
        state = result.state(step)
        passed = np.cumsum(state.values(result.fastener_names, "force_x"))[1::2]
        close(state.values([f"main.{i}-{i + 1}" for i in range(1, 25)]), load - passed[:-1], abs=1e-5)
        close(state.values([f"straps.{i}-{i + 1}" for i in range(1, 25)]), passed[:-1], abs=1e-5)
        close(passed[-1], load, abs=1e-5)


def test_uneven_pitch_materials_and_laws_by_row():
    model = fj.splice(
        units="N-mm",
        rows=3,
        pitch=[20, 50],
        fastener={"law": [fj.Linear(k) for k in (3e4, 2e4, 5e4)]},
        main={"material": {"E": 70e3}, "thickness": [4, 3], "width": 20},
        straps={"material": {"E": 210e3}, "thickness": 1, "width": [15, 25], "count": 1},
    )
    a, b, c = (
        [20 / 70e3 / 80, 50 / 70e3 / 60],
        [20 / 210e3 / 15, 50 / 210e3 / 25],
        [1 / 3e4, 1 / 2e4, 1 / 5e4],
    )
    closing = [[c[0] + a[0] + b[0], -c[1], 0], [a[1] + b[1], c[1] + a[1] + b[1], -c[2]], [1, 1, 1]]
    close(fj.solve(model).final.forces, np.linalg.solve(closing, [*a, 1]))


def test_a_thin_inner_bay_tears():
    steel = fj.Material(29000, fy=43, fu=70)
    model = fj.splice(
        units="kip-in",
        rows=3,
        pitch=3,
        fastener={"diameter": 1, "law": fj.Linear(2000)},
        main={"material": steel, "thickness": [2, 0.1], "width": 4},
        straps={"material": fj.Material(29000), "thickness": 1, "width": 4},
    )
    model.remove("r1l1", "r2l1")
    result = fj.solve(model)
    assert [(event.kind, event.element) for event in result.failures] == [("net-section", "main.2-3")]
    close(result.strength, 70 * 0.1 * 3, rel=1e-3)
