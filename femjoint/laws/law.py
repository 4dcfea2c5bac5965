"""The base of every backbone curve."""

from dataclasses import field
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from femjoint.arrays import Array
from femjoint.errors import InputError, brief
from femjoint.parameters import Parameters, stack
from femjoint.units import LARGEST, Length


class Law(Parameters):
    """Force on first loading, against slip. A subclass declares its parameters, and writes either
    `curve` or only `force_at`, whose slope is then found for it.

    The solver stacks all laws of one class, so inside the methods each parameter is an array with one
    entry for each element. Clearance, friction, unloading and fracture are added around the curve.
    """

    d_ult: Length | None = field(default=None, kw_only=True)
    reversible: bool = field(default=False, kw_only=True)

    failure: ClassVar[str] = "fracture"

    def __post_init__(self) -> None:
        if not isinstance(self.reversible, bool):
            raise InputError(f"reversible must be true or false, not {brief(self.reversible)}")
        super().__post_init__()

    def curve(self, slip: Array) -> tuple[Array, Array]:
        """Force and slope at slips of zero or more. At a corner, give the slope beyond it."""
        # Straight below `least`, which gives a vertical start a slope and keeps rounding out of it.
        least = 1e-7 * (1e-2 if self.d_ult is None else self.d_ult)
        at = np.maximum(slip, least)
        step = np.minimum(1e-6 * at + 0.1 * least, 0.01 * at)
        force = self.force_at(at)
        slope = (self.force_at(at + step) - self.force_at(at - step)) / (2 * step)
        return force * (slip / at), np.where(slip < at, force / at, slope)

    def force_at(self, slip: Array) -> Array:
        """Force at slips of zero or more, for a law that does not write `curve`."""
        raise NotImplementedError(f"{type(self).__name__} must define curve or force_at")

    def force(self, slip: ArrayLike) -> Array:
        """The force on first loading to each of these slips, with no fracture."""
        slips = np.asarray(slip, dtype=float)
        force, _ = stack([self]).curve(np.abs(slips).ravel())
        return np.asarray(np.sign(slips) * force.reshape(slips.shape))

    @cached_property
    def stiffness(self) -> Array:
        """The elastic stiffness: finite and greater than zero."""
        return self.curve(np.zeros(1))[1]

    def unloading(self, slip: Array, force: Array, slope: Array) -> Array:
        """The slope of unloading from a point of the curve. A lower one would create energy."""
        secant = force / np.maximum(slip, 1 / LARGEST**2)
        return np.asarray(np.maximum(np.maximum(self.stiffness, slope), secant))

    @cached_property
    def corners(self) -> list[Array]:
        """Slips at which the slope jumps. The first is reported as yield."""
        return []

    @cached_property
    def strength(self) -> Array:
        """The greatest force before fracture."""
        end = np.atleast_1d(LARGEST if self.d_ult is None else self.d_ult)
        # A curve with no corners may still have a smooth top.
        shares = np.linspace(0, 1, 1001)[1:] if self.d_ult is not None else np.geomspace(1e-36, 1, 1441)
        between = [share * end for share in shares] if self.softens and not self.corners else []
        with np.errstate(all="ignore"):
            return np.asarray(
                np.fmax.reduce([self.curve(np.minimum(d, end))[0] for d in [end, *self.corners, *between]])
            )

    @cached_property
    def softens(self) -> bool:
        """Whether the curve descends anywhere. Saying no only saves work."""
        return True
