"""The elastic method for a fastener group between rigid plates."""

import numpy as np

from femjoint.arrays import Array


def elastic_shares(at: Array, stiffness: Array, force: tuple[float, float], moment: float) -> Array:
    """Each fastener's force, (n, 2), under a force through the origin and an anticlockwise moment about it."""
    centre = stiffness @ at / stiffness.sum()
    arms = at - centre
    about_centre = moment - (centre[0] * force[1] - centre[1] * force[0])
    polar = stiffness @ (arms**2).sum(axis=1)
    turning = about_centre / polar * arms[:, ::-1] * [-1, 1] if polar > 0 else 0
    return np.asarray(stiffness[:, None] * (np.array(force) / stiffness.sum() + turning))
