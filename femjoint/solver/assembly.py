"""Element tangents to the global matrix, by one precomputed sparse product."""

from typing import Any

import numpy as np
from scipy import sparse

from femjoint.arrays import Array
from femjoint.solver.linear import Factor, Pattern


def fastest(matrix: Any) -> Any:
    """The form of a matrix that multiplies a vector soonest."""
    size = matrix.shape[0] * matrix.shape[1]
    return matrix.toarray() if size < 6 * matrix.nnz + 12_000 else sparse.csr_array(matrix)


def _count_up(counts: Array) -> Array:
    """0..c-1 for each count c, joined."""
    return np.asarray(np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts))


def block_entries(sizes: Array) -> tuple[Array, Array]:
    """Row and column of every entry of a block-diagonal matrix with blocks of these sizes."""
    first, size = (np.repeat(values, sizes**2) for values in (np.cumsum(sizes) - sizes, sizes))
    within = _count_up(sizes**2)
    return first + within // size, first + within % size


class Assembly:
    def __init__(
        self, free: int, linear: Any, gather: Any, sizes: Array, pins: Array, symmetric: bool
    ) -> None:
        self.entries = block_entries(sizes)
        gather = sparse.csr_array(gather[:, :free])
        left, right = self.entries
        counts = np.diff(gather.indptr).astype(np.int64)
        pairs = counts[left] * counts[right]
        entry, within = np.repeat(np.arange(len(left)), pairs), _count_up(pairs)
        width = counts[right][entry]
        a = gather.indptr[left][entry] + within // width
        b = gather.indptr[right][entry] + within % width

        constant = sparse.coo_array(linear[:free, :free])
        rows = np.concatenate([gather.indices[a], constant.row, np.arange(free)])
        columns = np.concatenate([gather.indices[b], constant.col, np.arange(free)])
        self.pattern, place = Pattern.of(free, rows, columns, symmetric)
        self._constant = np.bincount(place[len(a) :], np.append(constant.data, pins), self.pattern.size)
        self._varying, slot = np.unique(place[: len(a)], return_inverse=True)
        shape = len(self._varying), len(left)
        self._spread = fastest(
            sparse.csr_array((gather.data[a] * gather.data[b], (slot, entry)), shape=shape)
        )

    def factorise(self, tangent: Array, may_be_unstable: bool) -> Factor:
        values = self._constant.copy()
        values[self._varying] += self._spread @ tangent
        return self.pattern.factorise(values, may_be_unstable)

    def local_product(self, tangent: Array, deformation: Array) -> Array:
        return np.bincount(self.entries[0], tangent * deformation[self.entries[1]], len(deformation))
