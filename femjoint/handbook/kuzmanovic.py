"""Kuzmanović's hand methods for a web splice in bending (IABSE Publications 20, 1960).

`at` holds (x, y) for the fasteners on one side of the splice: x from its centre line, and y above the
beam's axis. The top of the beam is in compression.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from femjoint.arrays import Array
from femjoint.errors import InputError, unknown
from femjoint.units import Area, Force, Length, Resistance, Strength, Stress, read

Pattern = Sequence[Sequence[float]] | Array
_OUTER_SHARE = 0.5


class Collapse(NamedTuple):
    moment: float
    tension: float  # the net pull on the cover plates, equal to the force in contact
    plate_moment: float  # what the cover plates must carry about the beam's axis


def _points(at: Pattern) -> Array:
    try:
        points = np.array(at, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points) or not np.isfinite(points).all():
        raise InputError("at needs a finite (x, y) for each of one or more fasteners")
    return points


def phase_one_moment(at: Pattern, strength: float) -> float:
    """The moment of the group turning about its centroid, with the farthest fastener at `strength`."""
    points, strength = _points(at), read(Strength, "strength", strength)
    radii = np.linalg.norm(points - points.mean(axis=0), axis=1)
    return float(strength * (radii @ radii) / radii.max()) if radii.any() else 0.0


def collapse_moment(
    at: Pattern, strength: float, depth: float, top_row: Literal["idle", "pushing"] | None = None
) -> Collapse:
    """Collapse of the fasteners once the end faces bear, a sixth of the beam's `depth` from the top.

    The rows below the top one pull with their full force, and outer columns have half the inner's.
    As in his tests, the top row is "idle" in a single column, but with more columns it is still
    "pushing" as in phase 1; `top_row` overrides that. Rows above the contact go with the top row.
    """
    x, y = _points(at).T
    strength, depth = read(Strength, "strength", strength), read(Length, "depth", depth)
    near, contact = 1e-9 * depth, depth / 2 - depth / 6
    outer = np.abs(x) > np.abs(x).min() + near
    if top_row is None:
        top_row = "pushing" if outer.any() else "idle"
    if top_row not in ("idle", "pushing"):
        raise unknown("top_row", top_row, ("idle", "pushing"))
    upper = y >= contact
    if np.ptp(y) > near:  # a lone row has to pull
        upper |= y > y.max() - near
    full = strength * np.where(outer, _OUTER_SHARE, 1.0)
    pull = np.where(upper, 0.0, full)
    if top_row == "pushing" and upper.any():
        # The contact cannot pull, so the upper rows push no harder than the rest pull.
        pull[upper] = -full[upper] * min(1.0, pull.sum() / full[upper].sum())
    return Collapse(float(pull @ (contact - y)), max(float(pull.sum()), 0.0), float(pull @ -y))


def cover_plate_moment(thickness: float, depth: float, fy: float, tension: float) -> float:
    """The plastic moment left in cover plates under `tension`. `thickness` is that of both together."""
    line = read(Length, "thickness", thickness) * read(Stress, "fy", fy)
    depth, tension = read(Length, "depth", depth), read(Force, "tension", tension)
    return max(line * depth**2 / 4 - tension**2 / (4 * line), 0.0)


def plates_in_tension_moment(net_area: float, fy: float, lever: float) -> float:
    """The joint's moment with the cover plates wholly yielded in tension, at `lever` from the contact."""
    return read(Area, "net_area", net_area) * read(Stress, "fy", fy) * read(Length, "lever", lever)


def flange_couple(force: float, depth: float) -> float:
    """What flange splices `depth` apart, each carrying `force`, add to the web's moment."""
    return read(Resistance, "force", force) * read(Length, "depth", depth)
