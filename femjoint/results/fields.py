"""A plate's displacements and stresses at one point of the path."""

from typing import NamedTuple

from femjoint.arrays import Array
from femjoint.elements.plane import von_mises
from femjoint.meshing import Mesh


class PlateField(NamedTuple):
    mesh: Mesh
    displacement: Array  # at each point: x, y
    stress: Array  # in each cell, triangles first: x, y, shear
    reactions: dict[str, Array]  # of each edge support: x, y, and the moment about the origin

    @property
    def von_mises(self) -> Array:
        return von_mises(self.stress)
