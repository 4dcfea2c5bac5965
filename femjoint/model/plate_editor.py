"""Putting meshed plates into a model: attaching nodes to them, holding them and loading them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from femjoint.arrays import Array
from femjoint.elements.spring import unit_vector
from femjoint.errors import InputError
from femjoint.meshing.mesh import cross
from femjoint.model.plate import Hold, Plate


class PlateEditor:
    """What `Model.plate` returns. Nodes made here follow the plate, and take any element, load or support."""

    def __init__(self, model: Any, name: str) -> None:
        self.model, self.name = model, name

    @property
    def _plate(self) -> Plate:
        plate: Plate = self.model.plates[self.name]
        return plate

    def attach(self, nodes: Sequence[str], at: ArrayLike, radius: ArrayLike = 0.0) -> None:
        """Add nodes that move as the plate does on average within `radius` of them, or at their very points."""
        sampler, points = self._plate.sampler, np.asarray(at, dtype=float).reshape(len(nodes), 2)
        cells, radii = sampler.locate(points), np.broadcast_to(np.asarray(radius, dtype=float), len(points))
        if (cells < 0).any():
            raise InputError(f"{points[cells.argmin()].tolist()} is not on plate {self.name!r}")
        for group, weights in (
            (radii > 0, sampler.over_patches),
            (radii <= 0, lambda xy, _: sampler.at_points(xy)),
        ):
            if group.any():
                self._add(
                    [nodes[i] for i in np.flatnonzero(group).tolist()],
                    points[group],
                    weights(points[group], radii[group]),
                )

    def attach_edge(self, node: str, edge: ArrayLike) -> str:
        """Add a node that moves as a straight stretch of edge does on average. A force on it is spread evenly."""
        ends = np.asarray(edge, dtype=float)
        sides, lengths = self._plate.sampler.along_edge(ends)
        weights = np.bincount(sides.ravel(), lengths.ravel(), len(self._plate.mesh.points)) / lengths.sum()
        self._add([node], ends.mean(axis=0)[None], sparse.csr_array(weights[None]))
        return node

    def stress(self, node: str, stress: Sequence[float], edge: ArrayLike | None = None) -> None:
        """Load a stretch of edge, or the whole outside, as a uniform stress (x, y, shear) would.

        The new `node` carries the load, and moves in x by the work of these forces over their size.
        """
        mesh = self._plate.mesh
        if edge is None:
            sides = mesh.boundary[_is_outermost(mesh.points[mesh.boundary], mesh.size)]
            lengths = np.linalg.norm(np.diff(mesh.points[sides], axis=1), axis=2).repeat(2, axis=1) / 2
        else:
            sides, lengths = self._plate.sampler.along_edge(np.asarray(edge, dtype=float))
        along = np.diff(mesh.points[sides], axis=1)[:, 0]
        outward = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
        traction = (
            self._plate.thickness * outward @ np.array([[stress[0], stress[2]], [stress[2], stress[1]]])
        )
        forces = np.zeros_like(mesh.points)
        np.add.at(forces, sides, lengths[:, :, None] * traction[:, None])
        # Opposite edges pull against each other, and only one of them is the load.
        size = np.hypot(*traction.T) @ lengths.sum(axis=1) / (2 if edge is None else 1)
        if size == 0:
            raise InputError("this stress puts no force on the edge")
        self.model.node(node, *mesh.points[sides].mean(axis=(0, 1)), part=self.name)
        self.join([(node, "x")], sparse.csr_array(forces.reshape(1, -1) / size))
        self.model.load(node, x=size)

    def support(self, name: str, edge: ArrayLike, *directions: str | tuple[float, float]) -> None:
        """Hold every point of a straight stretch of edge in "x", "y", "normal" or along a vector."""
        ends, mesh = np.asarray(edge, dtype=float), self._plate.mesh
        sides = self._plate.sampler.along_edge(ends, whole=False)[0]
        points, span = np.unique(sides), ends[1] - ends[0]
        along = (mesh.points[points] - ends[0]) @ span / (span @ span)
        points = points[np.abs(along - 0.5) <= 0.5 + 2e-4 * mesh.size / np.hypot(*span)]
        if len(points) == 0:
            raise InputError(f"the mesh has no point on {ends.tolist()}")
        # The mesh's own direction, since the ends given may be rounded.
        first, last = mesh.points[sides[0]]
        for direction in directions:
            vector = (
                (float(last[1] - first[1]), float(first[0] - last[0])) if direction == "normal" else direction
            )
            self.model.replace_plate(self.name, self._plate.hold(Hold(name, points, unit_vector(vector))))

    def _add(self, nodes: Sequence[str], at: Array, weights: Any) -> None:
        for node, point in zip(nodes, at.tolist(), strict=True):
            self.model.node(node, *point, part=self.name)
        self.join(
            [(node, axis) for node in nodes for axis in "xy"], sparse.kron(weights, np.eye(2), format="csr")
        )

    def join(self, slots: list[tuple[str, str]], weights: Any) -> None:
        """Make directions of existing nodes follow rows of weights on the mesh's x and y."""
        weights.eliminate_zeros()
        self.model.replace_plate(self.name, self._plate.attach(slots, weights))


def _is_outermost(sides: Array, size: float) -> Array:
    """Which boundary sides lie on the convex hull. Cutouts and notches do not."""
    from scipy.spatial import ConvexHull

    points = sides.reshape(-1, 2)
    hull = points[ConvexHull(points).vertices]
    along = sides[:, 1] - sides[:, 0]
    along /= np.hypot(*along.T)[:, None]
    return np.asarray(cross(along[:, None], hull - sides[:, :1]).min(axis=1) > -1e-6 * size)
