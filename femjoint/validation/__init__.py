"""Published cases, recomputed."""

from collections.abc import Callable, Iterable

from femjoint.validation import (
    closed_forms_beams,
    closed_forms_brackets,
    closed_forms_huth,
    closed_forms_joints,
    closed_forms_webs,
    fisher,
    groups,
    ladders,
    riveted_beams,
    web_splices,
)
from femjoint.validation.check import Check

__all__ = ["SUITES", "Check", "validate"]

SUITES: list[Callable[[], Iterable[Check]]] = [
    closed_forms_joints.tm1135,
    closed_forms_beams.tm1134,
    closed_forms_huth.huth,
    fisher.strengths,
    ladders.double_shear,
    ladders.lugs,
    ladders.single_shear,
    ladders.load_shares,
    riveted_beams.elastic,
    riveted_beams.beyond_the_limit,
    groups.coefficients,
    groups.brackets,
    closed_forms_brackets.zweig,
    closed_forms_brackets.aisc_interaction,
    web_splices.riveted,
    closed_forms_webs.kuzmanovic_hand,
]


def validate() -> list[Check]:
    """Recompute every case."""
    return [check for suite in SUITES for check in suite()]
