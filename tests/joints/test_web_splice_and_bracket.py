import numpy as np
import pytest

import femjoint as fj
from femjoint.validation.web_splices import specimen, traced
from tests.helpers import close, events

RIGID = fj.Material(1e10)
STIFF_PLATES = {"material": RIGID, "depth": 7, "thickness": 0.25}
ELASTIC = {"diameter": 0.75, "law": fj.Linear(100)}


def test_a_smaller_gap_brings_contact_earlier_and_a_huge_one_never():
    tight, wide, huge = (
        fj.solve(specimen(5, gap=gap), {"displacement": 0.06}, steps=10) for gap in (0.05, 0.15, 2)
    )
    assert events(tight, "contact")[0].factor < events(wide, "contact")[0].factor
    assert not events(huge, "contact")
    assert huge.final.load < 113.5 < wide.final.load
    close(huge.curves["centre_y"][1:], np.zeros(len(huge.factor) - 1), abs=1e-6)


def test_the_centre_jumps_to_the_contact_which_then_spreads():
    result = traced(6)
    touch = events(result, "contact")[0]
    assert touch.element == "top edge"
    assert abs(result.curves["centre_y"][touch.step]) < 1e-6
    assert 4.5 - 9 / 6 < result.curves["centre_y"][touch.step + 1] < 4.5  # the top sixth of the beam
    depth = result.curves["contact_depth"]
    assert depth[touch.step] == 0 < depth[touch.step + 1] < depth[-1]
    close(
        result.final.values(["right.f1", "right.f2", "right.f3"], "force_x").sum(),
        result.curves["contact_force"][-1],
    )
    close([result.figures[key].value for key in ("hand_phase_one", "hand_collapse")], [113.5, 192.95])


def test_phase_one_under_moment_shear_and_axial_force_is_the_elastic_method():
    model = specimen(
        5, plates=STIFF_PLATES, fastener=ELASTIC, gap=1.0, load={"moment": 10, "shear": 3, "axial": 6}
    )
    final = fj.solve(model, steps=1).final
    for side, moment in (("right", 10 + 3 * 1.6), ("left", 10 - 3 * 1.6)):
        close(
            final.values([f"{side}.f{i}" for i in (1, 2, 3)]),
            np.hypot([2 - moment / 5, 2, 2 + moment / 5], 1),
            rel=1e-5,
        )


def test_a_hogging_moment_closes_the_bottom():
    result = fj.solve(specimen(5, load={"moment": -1}), {"displacement": 0.05}, steps=5)
    assert [event.element for event in events(result, "contact")] == ["bottom edge"]


def test_flange_splices_add_their_couple():
    flanges = {
        "material": RIGID,
        "thickness": 0.5,
        "width": 4,
        "rows": 2,
        "first": 1.5,
        "pitch": 2.5,
        "fastener": ELASTIC,
    }
    result = fj.solve(specimen(5, plates=STIFF_PLATES, fastener=ELASTIC, flanges=flanges), steps=1)
    close(result.final.displacement, 2 / (100 * (2 * 2.5**2 + 8 * 4.5**2)), rel=1e-5)


def test_a_web_splice_runs_through_fractures_to_collapse():
    law = fj.Table([(0.0056, 4.8), (0.0375, 13.2), (0.25, 22.7)], d_ult=0.25)
    result = fj.solve(specimen(5, fastener={"diameter": 0.75, "law": law}), steps=10)
    assert (result.status, result.failures[0].element) == ("collapse", "left.f3")
    close(result.final.load, 0, abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": [(0.3, 0)]}, "'f1' at x = 0.3 is not on the beam"),
        ({"at": [(2, 3.3)]}, "'f1' at y = 3.3 is not on the cover"),
    ],
)
def test_a_fastener_off_the_splice_is_named(keys, message):
    with pytest.raises(fj.InputError, match=message):
        specimen(5, **keys)


def bracket(load, **keys):
    grid = {"columns": 2, "rows": 4, "gage": 4, "pitch": 3}
    keys = {"fastener": {"law": fj.Linear(2000), "tension": fj.Linear(9000)}} | keys
    return fj.solve(fj.bracket(units="kip-in", grid=grid, load=load, **keys), steps=5)


FACE = {"x": (-4, 4), "y": (-6, 6), "material": fj.Material(29000), "thickness": 1.5}


def test_a_bracket_bent_both_ways_and_twisted():
    result = bracket({"fx": 4, "fy": -10, "fz": 8, "at": (5, 0), "standoff": 6})
    x, y = np.array([result.model.at(f"bracket.{name}") for name in result.fastener_names]).T
    close(
        result.final.values(result.fastener_names, "tension"), 1 + (40 - 24) * x / (x @ x) + 60 * y / (y @ y)
    )
    close(result.final.forces, np.hypot(0.5 + 50 * y / 122, -1.25 - 50 * x / 122))


def test_contact_lowers_the_axis_and_the_tension():
    load = {"fy": -10, "standoff": 6}
    free, bearing = bracket(load), bracket(load, face=FACE)
    assert bearing.figures["neutral_axis_y"].value < -3
    assert bearing.figures["tension"].value < 0.7 * free.figures["tension"].value
    close(
        bearing.figures["contact_force"].value, bearing.final.values(bearing.fastener_names, "tension").sum()
    )


def test_a_preloaded_bracket_slips_separates_and_breaks_from_the_top():
    shear, tension = fj.Fisher(40, 10, 0.55, d_ult=0.34), fj.Bilinear(9000, 55, 200, d_ult=0.09)
    fastener = {"law": shear, "tension": tension, "preload": 39, "slip_load": 12, "clearance": 0.03}
    result = bracket({"fy": -1, "standoff": 9}, face=FACE, fastener=fastener)
    assert {"slip", "separation", "fracture"} <= {event.kind for event in result.events}
    assert result.status == "collapse"
    assert [event.element for event in result.failures[:2]] == ["f4", "f8"]
