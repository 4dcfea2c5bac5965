"""Movements that strain nothing."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import eigh, qr

from femjoint.arrays import Array
from femjoint.solver.linear import factorise
from femjoint.solver.system import TRACE, History, System

# The stiffness, relative to the diagonal, below which a movement counts as free.
_FREE = 5e-15


def find_mechanisms(stiffness: Any, load: Array) -> tuple[Array, Array | None]:
    """Degrees of freedom that, once pinned, leave no mechanism; and one that the load drives, if any.

    `stiffness` should have every element scaled to about the same size, so that a stiff part on a soft
    one is not taken for a loose one.
    """
    n = len(load)
    diagonal = stiffness.diagonal()
    pinned = diagonal <= 1e-20 * diagonal.max(initial=0)
    scale = 1 / np.sqrt(np.where(pinned, 1, diagonal))
    scaled = sparse.diags_array(scale) @ stiffness @ sparse.diags_array(scale)
    random, count = np.random.default_rng(0), 4
    while True:
        held = scaled + sparse.diags_array(pinned.astype(float))
        solve = factorise(held + 1e-14 * sparse.eye_array(n)).solve
        # Inverse iteration brings out the softest movements.
        modes = random.standard_normal((n, min(count, n)))
        for _ in range(3):
            modes = qr(solve(modes), mode="economic")[0]
        values, mix = eigh(modes.T @ (held @ modes))
        free = (modes @ mix)[:, values < _FREE]
        if free.shape[1] == 0:
            break
        pinned[qr(free.T, mode="r", pivoting=True)[1][: free.shape[1]]] = True
        count = min(4 * count, 256)
    if not pinned.any():
        return pinned, None
    exact = factorise(held).solve
    on_pins = exact(scale * load) * pinned
    if np.abs(on_pins).max() <= 1e-8 * np.abs(scale * load).sum():
        return pinned, None
    return pinned, scale * exact(np.eye(1, n, np.abs(on_pins).argmax())[0])


def is_severed(system: System, history: History) -> bool:
    """Whether the load now finds its way to the supports only through broken elements."""
    if history.masks is None:
        return False
    intact = system.reference * history.masks[1]
    x = np.append(system.per_factor(intact), [1, 0])
    u, deformation = system.displacements(x), system.deform(x)
    in_traces = TRACE * deformation @ system.local_product(system.reference - intact, deformation)
    if system.is_driven_by_load:
        return bool(in_traces > 0.5 * abs(system.free_load @ x[:-2]))
    return bool(in_traces > 0.1 * (u @ system.times(intact, u)))
