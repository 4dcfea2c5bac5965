"""Vogt's reinforced lug: a pin through a middle plate and two riveted side plates (NACA TM 1135, §3.9)."""

import math
from typing import Literal

from numpy.typing import ArrayLike

from femjoint.arrays import Array
from femjoint.errors import InputError, unknown
from femjoint.handbook import recurrence
from femjoint.handbook.flexibility import Sheet, checked
from femjoint.handbook.recurrence import each
from femjoint.handbook.vogt_bolt import BOLT_BEARING, PLATE_BEARING
from femjoint.units import Length, Stress, read


def pin_constants(modulus_ratio: float) -> tuple[float, float]:
    """Vogt's K1 for bearing and K2 for bending, unrounded, from the plates' modulus over the pin's."""
    return (PLATE_BEARING + BOLT_BEARING * modulus_ratio) / 2, 4 / (3 * math.pi) * modulus_ratio


def pin_terms(diameter: float, middle: Sheet, side: Sheet, span: float, pin_E: float) -> tuple[float, float]:
    """Slip per unit load from bearing in the side plates, and from the pin's bending, which opposes it."""
    t2, (t1, E) = checked(middle).thickness, checked(side)
    diameter, span = read(Length, "diameter", diameter), read(Length, "span", span)
    if span < (t1 + t2) * (1 - 1e-9):
        raise InputError(
            f"the pin's span must reach the centres of the side plates, {t1 + t2:g} apart, but is {span:g}"
        )
    k1, k2 = pin_constants(E / read(Stress, "the pin's E", pin_E))
    shape = (span / t2 - 1 - t1 / t2) * (1 + 3 * t1 / t2 + 1.5 * (t1 / t2) ** 2)
    return k1 / (E * t1), k2 / (E * diameter) * (t2 / diameter) ** 3 * shape


def pin_flexibility(diameter: float, middle: Sheet, side: Sheet, span: float, pin_E: float) -> float:
    """Vogt's g as slip per unit load; negative for a slender pin. `span` is between the pin's supports."""
    bearing, bending = pin_terms(diameter, middle, side, span, pin_E)
    return bearing - bending


def shares(
    rows: int,
    fasteners: ArrayLike,
    g: float,
    held: Literal["middle", "sides"],
    middle: ArrayLike = 1.0,
    sides: ArrayLike = 1.0,
) -> Array:
    """The fraction of the load that each row puts into the middle plate. The pin is the first row.

    All flexibilities are in one unit. `held` is the member that carries on into the structure.
    """
    if held not in ("middle", "sides"):
        raise unknown("held member", held, ("middle", "sides"))
    mismatch = each(sides, rows - 1)
    bays, offsets = each(middle, rows - 1) + mismatch, [g] + [0.0] * (rows - 1)
    return recurrence.solve(each(fasteners, rows), bays, mismatch, float(held == "middle"), offsets).fasteners
