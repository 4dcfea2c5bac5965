"""Huth's formula for one fastener, in pounds and inches."""

from collections.abc import Iterator

from femjoint.handbook.flexibility import Sheet, flexibility
from femjoint.validation.check import Check, compare

_STIFFNESS = {"huth-rivet": (147_424, 365_896), "huth-bolt": (152_588, 378_714)}


def huth() -> Iterator[Check]:
    for name, references in _STIFFNESS.items():
        for planes, reference in enumerate(references, 1):
            found = flexibility(name, 0.1875, Sheet(0.04, 10.5e6), Sheet(0.063, 10.5e6), planes, 16e6)
            yield from compare(name, f"stiffness (n = {planes})", found.stiffness, reference, abs=0.5)
