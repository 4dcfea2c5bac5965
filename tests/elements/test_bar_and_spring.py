import numpy as np
import pytest

import femjoint as fj
from femjoint.checks import check_element
from tests.helpers import close

LAW = fj.Bilinear(10, 1, 2)


@pytest.mark.parametrize(
    ("element", "xy"),
    [
        (fj.Bar(LAW), [(0,), (5,)]),
        (fj.Bar(LAW), [(5,), (0,)]),
        (fj.Bar(LAW), [(1, 2), (4, 6)]),
        (fj.Spring(LAW, 0.1, 0.3), [(0,), (0,)]),
        (fj.Spring(LAW, 0.1, 0.3), [(1, 2), (1, 2)]),
        (fj.Spring(LAW, direction=(3, 4)), [(1, 2), (4, 6)]),
        (fj.Spring(LAW, direction="rz"), [(1, 2), (1, 2)]),
    ],
)
def test_shared_checks(element, xy):
    check_element(element, xy, movement=1.0)


def test_a_two_bar_truss():
    model = fj.Model("N-mm")
    for name, x, y in [("left", -3, 0), ("right", 3, 0), ("top", 0, 4)]:
        model.node(name, x, y)
    for side in ("left", "right"):
        model.bar(side, (side, "top"), fj.Material(100), area=2)
        model.support(side)
    model.load("top", y=-8)
    final = fj.solve(model).final
    close([final.element("left")[key] for key in ("force", "stress")], [-5, -2.5])
    close(final.displacement, 5 * 5 / 200 / 0.8)
    close(list(final.reaction("left").values()), [3, 4, 0])


def test_a_bar_yields_both_ways_with_no_slack():
    model = fj.Model("N-mm")
    model.node("a", 0)
    model.node("b", 1)
    model.bar("bar", ("a", "b"), law=LAW)
    model.support("a")
    model.load("b", x=2)
    # Out to 0.6, back elastically through 4/10, then 1 more on the slope of 2.
    close(fj.solve(model, {"factors": [1, -1.5]}).final.displacement, 0.6 - 0.4 - 0.5)


@pytest.mark.parametrize("angle", [0, 0.4, 2.0])
def test_a_spring_in_a_plane_has_one_law_on_the_resultant(angle):
    model = fj.Model("N-mm")
    model.node("a", 0, 0)
    model.node("b", 0, 0)
    model.spring("bolt", ("a", "b"), LAW, clearance=0.25, slip_load=0.5)
    model.support("a")
    model.load("b", x=2.5 * np.cos(angle), y=2.5 * np.sin(angle))
    result = fj.solve(model, {"factors": [1, -1]})
    close([result.peak.displacement, result.final.displacement], [0.85, -0.85])
