"""A duralumin rivet's curve to failure, from the test results in NACA TM 1135, §3.4."""

import math

from femjoint.errors import InputError
from femjoint.handbook.flexibility import Sheet, flexibility
from femjoint.laws import Table
from femjoint.units import METRES, NEWTONS, Length, Units, read

# In kgf/mm². Each limit is a bearing stress and a shear stress, and the first one reached governs.
_PROPORTIONAL, _FAILURE, _MODULUS = (32, 13), (140, 29), 7000
# Where the final tangent meets the load axis, over the failure load.
_INTERCEPT = 0.82
# Vogt finds the tangent about five times as flexible at half the failure load as at the start.
_KNEE_SOFTENING = 5


def duralumin_rivet(
    diameter: float, first: Sheet, second: Sheet, planes: int, failure_slip: float, units: Units
) -> tuple[Table, tuple[str, ...]]:
    """Three straight lines, and warnings. With two planes, `first` is the middle plate and `second` one outer plate.

    The paper fixes the first line and the last. The knee between them is an assumption: a fifth of the first
    slope, or steeper if that would use more than half of the slip left for the last line.
    """
    _, k, warnings = flexibility("vogt", diameter, first, second, planes)
    failure_slip = read(Length, "failure_slip", failure_slip)
    kgf_per_mm2 = NEWTONS["kgf"] / NEWTONS[units.force] * (METRES[units.length] / METRES["mm"]) ** 2
    bearing_area = diameter * min(first.thickness, planes * second.thickness)
    shear_area = planes * math.pi * diameter**2 / 4
    limit, strength = (
        kgf_per_mm2 * min(bearing * bearing_area, shear * shear_area)
        for bearing, shear in (_PROPORTIONAL, _FAILURE)
    )
    if failure_slip <= strength / k * (1 + 1e-9):
        raise InputError(
            f"failure_slip must exceed {strength / k:.4g} {units.length}, the slip at which this rivet "
            f"would reach its failure load if it stayed elastic, but is {failure_slip:g}"
        )
    intercept, final_slope = _INTERCEPT * strength, (1 - _INTERCEPT) * strength / failure_slip
    knee = (intercept / (k - final_slope) + failure_slip) / 2
    if (gain := k / _KNEE_SOFTENING - final_slope) > 0:
        knee = min(knee, (intercept - limit + limit / _KNEE_SOFTENING) / gain)
    points = ((limit / k, limit), (knee, intercept + final_slope * knee), (failure_slip, strength))

    if diameter > 5 * min(first.thickness, second.thickness) * (1 + 1e-9):
        warnings += (
            "the rivet is over five sheet thicknesses across, so unsupported sheet may buckle before it fails",
        )
    if any(abs(sheet.E / (_MODULUS * kgf_per_mm2) - 1) > 0.15 for sheet in (first, second)):
        warnings += (
            "the duralumin rivet's limits are for duralumin sheet, but a plate has the modulus of another material",
        )
    return Table(points, d_ult=failure_slip), warnings
