"""Vogt's coefficient f, in slip = f P/(E d), for one bolt in double shear (NACA TM 1135, §3.2 and §3.3).

Thicknesses are given over the diameter, and `outer` is one outer plate.
"""

import math
from typing import NamedTuple

# Bearing slip is these times P/(E t): the plate beside the hole, and the bolt squashed across its diameter.
PLATE_BEARING, BOLT_BEARING = 0.9, 0.4
# The design formula's terms for each plate in bearing and for the rivet itself.
DESIGN_BEARING, DESIGN_RIVET = 0.8, 2.5
# A welded spot slips 0.91 P/(E s), where s is the side of a square of the same area.
WELD = 0.91 * 2 / math.sqrt(math.pi)


class Terms(NamedTuple):
    """The parts of f, which add up."""

    bearing: float
    shear: float
    bending: float


def _shear(nu: float) -> float:
    """E d² over the shear stiffness of a round bar, whose form factor is 10/9."""
    return 10 / 9 * 2 * (1 + nu) * 4 / math.pi


def thick_bolt(middle: float, outer: float, nu: float = 0.3) -> Terms:
    """A bolt stiff enough to press evenly through each plate."""
    # The paper prints 9 for the first coefficient, but integrating the bolt's bending gives 6.
    bending = 6 * outer**3 + 15 * outer**2 * middle + 10 * outer * middle**2 + 2 * middle**3
    return Terms(
        (PLATE_BEARING + BOLT_BEARING) * (1 / middle + 1 / (2 * outer)),
        _shear(nu) * (middle + 2 * outer) / 12,
        bending / (15 * math.pi / 4),
    )


def thin_bolt(depth: float, nu: float = 0.3) -> Terms:
    """A slender bolt, held rigidly `depth` diameters into the plates on both sides of each shear plane."""
    return Terms(0.0, _shear(nu) * depth, 64 / (3 * math.pi) * depth**3)
