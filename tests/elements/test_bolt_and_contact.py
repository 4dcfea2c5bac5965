import numpy as np
import pytest

import femjoint as fj
from femjoint.checks import check_element
from tests.helpers import close, points

LAW = fj.Bilinear(10, 1, 2)


@pytest.mark.parametrize(
    ("element", "xy"),
    [
        (fj.Contact(LAW, 0.05), [(0,), (0,)]),
        (fj.Contact(LAW, 0.05, (3, 4)), [(1, 2), (4, 6)]),
        (fj.Contact(LAW, 0.05, (3, 4), offset=2.0, share=0.3), [(1, 2), (5, -1)]),
        (fj.Contact(LAW, direction="z"), [(1, 2), (1, 2)]),
        (fj.Bolt(LAW, tension=LAW), [(1, 2), (1, 2)]),
        (fj.Bolt(LAW, tension=LAW, both_ways=True, axis="y"), [(1, 2), (1, 2)]),
        (
            fj.Bolt(LAW.replace(d_ult=2), 0.1, 0.4, tension=LAW, preload=1.2, clamp_ratio=0.3),
            [(1, 2), (1, 2)],
        ),
        (fj.Bolt(LAW, 0.1, 0.4, tension=LAW, preload=0.8, clamp_ratio=0.3, axis=(3, 4)), [(1, 2), (1, 2)]),
    ],
)
def test_shared_checks(element, xy):
    check_element(element, xy, movement=1.0)


def pair(element, **load):
    model = fj.Model("N-mm")
    model.node("a", 0, 0)
    model.node("b", 0, 0)
    model.add("it", ("a", "b"), element)
    model.support("a")
    model.load("b", **load)
    return model


def test_a_contact_closes_yields_and_reopens():
    model = pair(fj.Contact(LAW, gap=0.5), x=-1)
    model.spring("return", ("a", "b"), fj.Linear(1))
    result = fj.solve(model, {"factors": [3.1, -1]})
    assert [event.kind for event in result.events] == ["contact", "yield", "gap-opened"]
    close([event.displacement for event in result.events], [0.5, 0.6, 0.9])
    close([result.final.displacement, result.final.element("it")["force"]], [-1, 0])


def test_a_face_under_an_eccentric_force_presses_over_three_times_the_edge_distance():
    graph = {
        "nodes": {"a": [0, 0], "b": [0, 0]},
        "contacts": [
            {
                "name": "face",
                "nodes": ["a", "b"],
                "law": {"type": "linear", "k": 1},
                "face": [-6, 6],
                "points": 241,
            }
        ],
        "supports": {"a": ["x", "y", "rz"]},
        "loads": {"b": {"x": -1, "rz": 4}},
    }
    movement = fj.solve(fj.build_model({"format": 1, "units": "N-mm", "graph": graph})).final.movement("b")
    close(movement["x"] / movement["rz"], 0, abs=2e-3)
    close(movement["rz"], 2 * 12 / 6**2, rel=1e-3)


def test_preload_follows_the_joint_diagram():
    result = fj.solve(pair(fj.Bolt(fj.Linear(1), tension=fj.Linear(100), preload=40, clamp_ratio=4), z=80))
    close(result.history("it", "shank_force"), np.maximum(40 + result.load / 5, result.load))
    close(points(result, "separation"), [(50 / 80, 0.1)])


def test_tension_takes_the_friction_away():
    bolt = fj.Bolt(
        fj.Linear(100), clearance=1, slip_load=12, tension=fj.Linear(100), preload=40, clamp_ratio=4
    )
    # V = 12 (1 − T/50), with T = 2 V
    close(points(fj.solve(pair(bolt, y=10, z=20)), "slip")[0, 0] * 10, 12 / (1 + 24 / 50))


@pytest.mark.parametrize("degrees", [0, 20, 45, 80, 90])
@pytest.mark.parametrize("preload", [0, 60])
def test_shear_and_tension_fail_on_an_ellipse(degrees, preload):
    shear, tension = fj.Bilinear(500, 40, 50, d_ult=0.48), fj.Bilinear(1000, 80, 100, d_ult=0.28)
    angle = np.radians(degrees)
    load = {"x": np.cos(angle).round(15), "z": np.sin(angle)}
    result = fj.solve(pair(fj.Bolt(shear, tension=tension, preload=preload), **load))
    close(result.strength, 1 / np.hypot(np.cos(angle) / 60, np.sin(angle) / 100), rel=2e-6)
    assert (len(result.failures), result.status) == (1, "collapse")
