"""Plane meshes: made from an outline or read from a file, and sampled at points, patches and edges."""

from femjoint.meshing.generate import mesh_outline
from femjoint.meshing.mesh import Mesh

__all__ = ["Mesh", "mesh_outline"]
