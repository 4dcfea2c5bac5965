"""Checked outlines, as shapely polygons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femjoint import limits
from femjoint.arrays import Array
from femjoint.errors import InputError

SIDES = 48  # of a round hole


def circle(centre: Sequence[float], radius: float, sides: int = SIDES) -> Array:
    """A polygon with the circle's area."""
    angles = 2 * np.pi * np.arange(sides) / sides
    reach = radius * np.sqrt(angles[1] / np.sin(angles[1]))
    return np.asarray(reach * np.column_stack([np.cos(angles), np.sin(angles)]) + centre)


def _ring(corners: ArrayLike, what: str) -> Array:
    import shapely

    points = np.asarray(corners, dtype=float).reshape(-1, 2)
    if len(points):
        points = points[
            np.hypot(*(points - np.roll(points, -1, axis=0)).T) > 1e-9 * np.ptp(points, axis=0).max()
        ]
    if len(points) < 3:
        raise InputError(f"{what} needs three different corners or more")
    reason = shapely.is_valid_reason(shapely.Polygon(points))
    if reason != "Valid Geometry":
        raise InputError(f"{what} crosses itself near {reason[reason.find('[') :].replace(' ', ', ')}")
    return points


def polygon(outline: ArrayLike, cutouts: Sequence[ArrayLike] = ()) -> Any:
    """The outline less its cutouts, which may overlap each other and the edge."""
    import shapely

    limits.within(sum(np.size(ring) for ring in (outline, *cutouts)) // 2, limits.CORNERS, "corners")
    shape = whole = shapely.Polygon(_ring(outline, "the outline"))
    for number, corners in enumerate(cutouts, 1):
        cutout = shapely.Polygon(_ring(corners, f"cutout {number}"))
        if cutout.length < whole.length / limits.CELLS_ACROSS:
            raise InputError(f"cutout {number} is too small to mesh, against the outline")
        if whole.intersection(cutout).area <= 1e-9 * cutout.area:
            raise InputError(f"cutout {number} lies outside the outline")
        shape = shape.difference(cutout)
    if shape.is_empty or shape.geom_type != "Polygon":
        raise InputError("the cutouts leave nothing of the plate, or cut it apart")
    # Where a cutout meets the edge at one of its own corners, two points differ only by rounding.
    try:
        return shapely.remove_repeated_points(shape, 1e-7 * np.sqrt(shape.area))
    except shapely.GEOSException:
        raise InputError("a cutout is too small to mesh, against the outline") from None
