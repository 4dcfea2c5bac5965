"""Bolts in shear and tension by AISC 360-22 section J3, and the factors for long joints.

"LRFD" strengths go with factored loads, and "ASD" strengths with service loads.
"""

from typing import NamedTuple

from femjoint.errors import unknown
from femjoint.handbook.zweig import Envelope, shank_area, tabulated
from femjoint.units import Fraction, Gap, Length, Ratio, Resistance, Strength, Units, read


class Grade(NamedTuple):
    """Nominal stresses in ksi, and the least pretension in kips for each of `_DIAMETERS`."""

    tension: float
    shear_threads_included: float
    shear_threads_excluded: float
    pretensions: tuple[float, ...]


class Method(NamedTuple):
    """Available over nominal strength: φ, or 1/Ω. The one for slip is that of standard holes."""

    rupture: float
    slip: float
    loads: str


_DIAMETERS = tuple(eighths / 8 for eighths in range(4, 13))
GRADES = {
    "A325": Grade(90, 54, 68, (12, 19, 28, 39, 51, 64, 81, 97, 118)),
    "A490": Grade(113, 68, 84, (15, 24, 35, 49, 64, 80, 102, 121, 148)),
}
METHODS = {"ASD": Method(1 / 2.0, 1 / 1.5, "service"), "LRFD": Method(0.75, 1.0, "factored")}
CLASS_A = 0.30  # the slip coefficient of clean mill scale
_INTERCEPT = 1.3
_MEAN_OVER_LEAST_PRETENSION = 1.13


def _grade(name: str) -> Grade:
    if name not in GRADES:
        raise unknown("grade", name, GRADES)
    return GRADES[name]


def _method(name: str) -> Method:
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[name]


def _nominal(grade: str, threads_excluded: bool) -> tuple[float, float]:
    bolt = _grade(grade)
    return bolt.tension, bolt.shear_threads_excluded if threads_excluded else bolt.shear_threads_included


def nominal_tension_stress(
    shear_ksi: float, grade: str = "A325", threads_excluded: bool = False, method: str = "LRFD"
) -> float:
    """F′nt in ksi beside the required shear stress. It is zero once the shear alone is too much."""
    Fnt, Fnv = _nominal(grade, threads_excluded)
    used = read(Fraction, "shear_ksi", shear_ksi) / (_method(method).rupture * Fnv)
    return Fnt * min(_INTERCEPT - used, 1.0) if used <= 1 else 0.0


def bearing_envelope(
    diameter: float,
    units: str | Units,
    grade: str = "A325",
    threads_excluded: bool = False,
    method: str = "LRFD",
) -> Envelope:
    """The available strength of one bolt in a bearing-type joint, on one shear plane."""
    Fnt, Fnv = _nominal(grade, threads_excluded)
    per_ksi = _method(method).rupture * shank_area(diameter) * Units.named(units).ksi
    shear, tension = Fnv * per_ksi, Fnt * per_ksi
    return Envelope(shear, tension, _INTERCEPT * shear, _INTERCEPT * tension)


def least_pretension(diameter: float, units: str | Units, grade: str = "A325") -> float | None:
    """T_b of the inch sizes from 1/2 to 1 1/2, or None for any other."""
    table = dict(zip(_DIAMETERS, _grade(grade).pretensions, strict=True))
    return tabulated(table, diameter, Units.named(units))


def slip_envelope(pretension: float, mu: float = CLASS_A, method: str = "LRFD") -> Envelope:
    """The available slip resistance of one bolt on one plane, with standard holes and no fillers."""
    clamp = _method(method).slip * _MEAN_OVER_LEAST_PRETENSION * read(Strength, "pretension", pretension)
    return Envelope.friction(read(Ratio, "mu", mu) * clamp, clamp)


def slip_resistance(
    pretension: float, tension: float = 0, mu: float = CLASS_A, method: str = "LRFD"
) -> float:
    """What is left of that resistance under the required `tension` per bolt."""
    envelope = slip_envelope(pretension, mu, method)
    return envelope.shear * max(1 - read(Resistance, "tension", tension) / envelope.tension, 0.0)


def aisc_length_factor(length_in_inches: float) -> float:
    """On Fnv in an end-loaded joint, beyond the 0.90 that Fnv already includes."""
    return 0.833 if read(Gap, "length_in_inches", length_in_inches) > 38 else 1.0


def eurocode_length_factor(length: float, diameter: float) -> float:
    """Eurocode 3's β_Lf, with `length` between the end fasteners."""
    diameters = read(Gap, "length", length) / read(Length, "diameter", diameter)
    return min(max(1 - (diameters - 15) / 200, 0.75), 1.0)
