"""A plate's or bar's material, and the law that follows from it."""

import math

from femjoint.errors import InputError
from femjoint.laws.curves import Bilinear, Linear, PlateWithHoles
from femjoint.laws.law import Law
from femjoint.parameters import Parameters
from femjoint.units import Number, Stress, Units

# Fisher's plate only approaches fu, so it tears when this much of the rise from fy is spent.
_TEARS_AT = 0.999


class Material(Parameters):
    """Elastic without `fy` and `fu`. With `fy` it yields; with `fu` it tears in tension."""

    E: Stress
    nu: Number = 0.3
    fy: Stress | None = None
    fu: Stress | None = None

    def check(self) -> None:
        if not -1 < self.nu <= 0.5:
            raise InputError(f"nu must lie between -1 and 0.5, not {self.nu:g}")
        if self.fy is not None and self.fu is not None and self.fu < self.fy:
            raise InputError(f"fu ({self.fu:g}) must not be less than fy ({self.fy:g})")

    def bar_law(self, length: float, area: float, net_area: float, units: Units) -> Law:
        """Force against stretch for a length of plate whose holes leave `net_area`."""
        k = self.E * area / length
        if self.fu is None:
            return Linear(k) if self.fy is None else Bilinear(k, self.fy * net_area, 0.0)
        strength = self.fu * net_area
        if self.fy is None or self.fy == self.fu:
            return PlateWithHoles(k, strength, strength, 1 / length, d_ult=strength / k)
        # Fisher fitted alpha with the stresses in ksi.
        mu = (self.fu - self.fy) / units.ksi * area / net_area / length
        tear = self.fy * net_area / k - math.log(1 - _TEARS_AT ** (2 / 3)) / mu
        return PlateWithHoles(k, self.fy * net_area, strength, mu, d_ult=tear)
