"""Vogt's lap joint of two equal plates with secondary bending (NACA TM 1135, §4).

The free lengths are long, and curvature is taken as constant within each bay.
"""

import numpy as np

from femjoint.arrays import Array


def shares(rows: int, c: float, theta: float) -> Array:
    """Each row's fraction of the load P.

    `c` is a rivet's flexibility over that of one plate's bay, and `theta` is pitch × √(P/EI) for one plate.
    """
    if rows <= 2:
        return np.full(rows, 1 / rows)
    half, odd = (rows + 1) // 2, rows % 2
    # Each quantity below is a row of coefficients on the unknowns: the loads from the centre outward, and the
    # plate's offset from the load line at the end rivet. Lengths are in plate thicknesses.
    unknowns = np.eye(half + 1)
    loads, end_offset = unknowns[:-1], unknowns[-1]
    passed = np.cumsum(loads, axis=0) - odd * loads[0] / 2
    bending = c * np.diff(loads, axis=0) - 2 * passed[:-1]
    turn = theta**2 * bending / 12
    offset = bending / 6 - passed[:-1] - turn / 6
    # The joint is antisymmetric about its centre.
    previous = np.vstack([-odd * offset[0], offset[:-1]])
    equations = np.vstack(
        [
            offset[1:] - 2 * offset[:-1] + previous[:-1] - turn[:-1],
            (1 + theta / 2) * end_offset - offset[-1],
            (1 + 3 * theta / 2) * end_offset - previous[-1] + turn[-1],
            passed[-1],
        ]
    )
    outward = np.linalg.solve(equations, np.concatenate([np.zeros(half - 2), np.full(3, 0.5)]))[:-1]
    return np.concatenate([outward[::-1], outward[odd:]])
