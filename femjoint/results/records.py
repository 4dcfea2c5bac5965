"""The stored readings of the elements, batch by batch."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from femjoint.arrays import Array
from femjoint.elements import Element


class Record:
    """`readings[step][quantity]` holds one value for each of `names`."""

    def __init__(
        self, names: list[str], kind: str, is_fastener: bool, readings: Sequence[dict[str, Array]]
    ) -> None:
        self.names, self.kind, self.is_fastener, self.readings = names, kind, is_fastener, readings


class LinearReadings(Sequence[dict[str, Array]]):
    """Linear elements are read from the displacements when asked, so the path need not store them."""

    def __init__(self, batch: Element, gather: Any, displacements: Sequence[Array]) -> None:
        self._batch, self._gather, self._displacements = batch, gather, displacements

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
        return self._batch.read(
            deformation, np.einsum("nij,nj->ni", stiffness, deformation), self._batch.start()
        )
