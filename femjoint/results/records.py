"""The stored readings of the elements, batch by batch."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from femjoint.arrays import Array
from femjoint.elements import Element


def take_readings(
    batch: Element, deformation: Array, force: Array, state: Any, factor: float
) -> dict[str, Array]:
    readings = batch.read(deformation, force, state)
    return readings | {key: readings[key] + factor * values for key, values in batch.read_loads().items()}


class Record:
    """`readings[step][quantity]` holds one value for each of `names`."""

    def __init__(
        self, names: list[str], kind: str, is_fastener: bool, readings: Sequence[dict[str, Array]]
    ) -> None:
        self.names, self.kind, self.is_fastener, self.readings = names, kind, is_fastener, readings


class LinearReadings(Sequence[dict[str, Array]]):
    """Linear elements are read from the displacements when asked, so the path need not store them."""

    def __init__(self, batch: Element, gather: Any, displacements: Sequence[Array], factors: Array) -> None:
        self._batch, self._gather, self._displacements, self._factors = batch, gather, displacements, factors

    def __len__(self) -> int:
        return len(self._displacements)

    @overload
    def __getitem__(self, step: int) -> dict[str, Array]: ...
    @overload
    def __getitem__(self, step: slice) -> Sequence[dict[str, Array]]: ...
    def __getitem__(self, step: int | slice) -> Any:
        if isinstance(step, slice):
            return [self[i] for i in range(len(self))[step]]
        stiffness = self._batch.stiffness()
        deformation = (self._gather @ self._displacements[step]).reshape(stiffness.shape[:2])
        force = np.einsum("nij,nj->ni", stiffness, deformation)
        return take_readings(self._batch, deformation, force, self._batch.start(), self._factors[step])
