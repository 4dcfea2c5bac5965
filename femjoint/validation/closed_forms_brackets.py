"""Zweig's equations and examples, and one AISC design example, in kips and inches."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from femjoint.handbook import aisc
from femjoint.handbook.zweig import (
    Design,
    Envelope,
    allowables_1963,
    fasteners_needed,
    load_allowed,
    number_per_line,
)
from femjoint.validation.check import Check, against_exact, against_paper, compare

# His examples round the allowable shear to 0.01 kip.
_THREE_QUARTER = Envelope.friction(6.63, 28.40)
_SEVEN_EIGHTHS = Envelope.friction(9.02, 36.05)
_BOLT = Envelope.bearing(9.72, 22, 50, 40)
_RIVET = Envelope.bearing(9.02, 15, 28, 20)


def _friction() -> dict[str, Any]:
    points = [(2, 1), (4, 2), (6, 4), (10, 3)]
    return {
        "coefficient": [_THREE_QUARTER.mn_coefficient, _SEVEN_EIGHTHS.mn_coefficient],
        "N_three_quarter": [number_per_line(_THREE_QUARTER, n, m) for n, m in points],
        "N_seven_eighths": [number_per_line(_SEVEN_EIGHTHS, n, m) for n, m in points],
    }


def _bearing(kind: str) -> dict[str, Any]:
    envelope = allowables_1963(kind, 0.75, "kip-in")
    crossover = envelope.tension_governs_from
    return {
        "K": envelope.K,
        "mn_coefficient": envelope.mn_coefficient,
        "mL_coefficient": envelope.shear_governs_to(0),
        "cap_coefficient": envelope.cap_coefficient,
        "crossover_slope": crossover(1) - crossover(0),
        "crossover_intercept": crossover(0),
        "crossover_at_n2": crossover(2),
        "N": [number_per_line(envelope, n, m) for n, m in [(4, 0.1), (4, 2), (6, 4), (2, 5), (2, 10)]],
    }


def _example(design: Design) -> dict[str, Any]:
    return {**design._asdict(), "use": design.per_line, "per_angle": design.total / 2}


def zweig() -> Iterator[Check]:
    yield from against_paper("zweig-friction-equation", _friction())
    yield from against_paper("zweig-bearing-equations", _bearing("bearing"))
    yield from against_paper("zweig-rivet-equations", _bearing("rivet"))
    yield from against_paper("zweig-example-1", _example(fasteners_needed(_THREE_QUARTER, 61, 7.5, 3)))

    rating = load_allowed(_SEVEN_EIGHTHS, 10, [3.5, 3.5, 5.5, 5.5, 7], mean=True)
    yield from against_paper("zweig-example-2", {"m": rating.m, "n": rating.n, "P": rating.load})
    for gaps in ([3.5, 5.5, 7, 5.5, 3.5], [5.5, 3.5, 7, 3.5, 5.5]):
        words, load = ["gaps", *map(str, gaps)], load_allowed(_SEVEN_EIGHTHS, 10, gaps).load
        yield from against_exact("zweig-example-2", {"P": load}, "_".join(words), " ".join(words))

    yield from against_paper("zweig-example-3", _example(fasteners_needed(_BOLT, 42, 6.5, 1.5)))
    yield from against_paper("zweig-example-4", _example(fasteners_needed(_RIVET, 120, 7.5, 3.75, lines=4)))
    intercept = _RIVET.shear / 0.86  # his rounding of K = 6/7
    rounded = replace(_RIVET, shear_intercept=intercept, tension_intercept=1.6 * intercept)
    N = fasteners_needed(rounded, 120, 7.5, 3.75, lines=4).N
    yield from against_exact("zweig-example-4", {"N": N}, "K_0.86", "K = 0.86")


def aisc_interaction() -> Iterator[Check]:
    stress = aisc.nominal_tension_stress(17.6, "A325", threads_excluded=False, method="LRFD")
    yield from compare("aisc-II.C-1", "nominal tension stress", stress, 77.9, abs=0.05)
