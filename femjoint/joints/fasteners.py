"""A joint's fasteners: their keys, and the springs that follow from them."""

from typing import NamedTuple

from femjoint.errors import InputError
from femjoint.joints.keys import Each, Keys, NamedLaw, each
from femjoint.laws import Law
from femjoint.units import Gap, Length, Resistance


class Fastener(NamedTuple):
    """One fastener, or one row of equal ones."""

    law: Law
    diameter: float | None
    hole: float
    clearance: float
    slip_load: float


class Fasteners(Keys):
    """Each key is one value, or a list with one for each row or fastener."""

    law: Each[NamedLaw]
    diameter: Each[Length] | None = None
    hole: Each[Gap] | None = None
    clearance: Each[Gap] = 0.0
    slip_load: Each[Resistance] = 0.0

    def spread(self, count: int, of: str, key: str = "fastener") -> list[Fastener]:
        """One Fastener for each of `count`; a single shared one if no key is a list."""
        values = {name: getattr(self, name) for name in Fastener._fields}
        if not any(isinstance(value, list) for value in values.values()):
            return [_complete(Fastener(**values), key)] * count
        columns = [each(value, count, f"{key}.{name}", of) for name, value in values.items()]
        return [_complete(Fastener(*row), key) for row in zip(*columns, strict=True)]


def _complete(fastener: Fastener, key: str) -> Fastener:
    hole: float | None = fastener.hole
    if hole is None:
        return fastener._replace(hole=fastener.diameter or 0.0)
    # A hole of zero asks for plates that are not weakened.
    if 0 < hole < (fastener.diameter or 0) * (1 - 1e-9):
        raise InputError(f"{key}.hole: {hole:g} is smaller than the diameter, {fastener.diameter:g}")
    return fastener
