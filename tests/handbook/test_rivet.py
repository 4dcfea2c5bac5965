import math

import numpy as np
import pytest

from femjoint.errors import InputError
from femjoint.handbook.flexibility import Sheet
from femjoint.handbook.rivet import duralumin_rivet
from femjoint.units import Units
from tests.helpers import close


def rivet(d, t1, t2, planes, slip, E=7000, units="kgf-mm"):
    return duralumin_rivet(d, Sheet(t1, E), Sheet(t2, E), planes, slip, Units.named(units))


@pytest.mark.parametrize(
    ("sizes", "limit", "strength"),
    [
        ((4, 2, 1, 2), 256, 232 * math.pi),
        ((5, 1, 1, 2), 160, 700),
        ((4, 3, 2, 1), 52 * math.pi, 116 * math.pi),
    ],
)
@pytest.mark.parametrize("slip", [0.2, 1, 3])
def test_the_curve_meets_its_limits_and_only_softens(sizes, limit, strength, slip):
    law, _ = rivet(*sizes, slip)
    slips, forces = np.array([(0, 0), *law.points]).T
    slopes = np.diff(forces) / np.diff(slips)
    close([forces[1], forces[-1], slips[-1], law.d_ult], [limit, strength, slip, slip])
    close(strength - slopes[-1] * slip, 0.82 * strength)
    assert np.all(np.diff(slopes) < 0)


def test_the_first_two_slopes():
    (d1, r1), (d2, r2), _ = rivet(4, 2, 1, 2, 1)[0].points
    close([r1 / d1, (r2 - r1) / (d2 - d1)], [7000 / 1.425, 1400 / 1.425])


def test_units_change_nothing():
    law, warnings = rivet(0.004, 0.002, 0.001, 2, 0.001, 7000 * 9.80665e6, "N-m")
    close(np.array(law.points) / [0.001, 9.80665], rivet(4, 2, 1, 2, 1)[0].points)
    assert warnings == ()


def test_limits_of_use():
    assert "buckle" in rivet(6, 2, 1, 2, 1)[1][0]
    assert "another material" in rivet(4, 2, 1, 2, 1, E=21000)[1][0]
    with pytest.raises(InputError, match=r"failure_slip must exceed 0\.1484 mm"):
        rivet(4, 2, 1, 2, 0.1)
