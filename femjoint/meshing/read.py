"""A user's mesh, in any format that meshio reads."""

import contextlib
import io
from pathlib import Path

import numpy as np

from femjoint.errors import InputError
from femjoint.files import check_readable
from femjoint.meshing.mesh import Mesh

_CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}


def read_mesh(path: Path) -> Mesh:
    """Its triangles and quadrilaterals, by their corners. Points and lines are passed over."""
    import meshio

    check_readable(path)
    said = io.StringIO()
    try:
        # meshio prints its complaints, exits on some, and takes .msh for ANSYS first.
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            is_gmsh = path.suffix == ".msh" and path.read_bytes()[:200].lstrip().startswith(b"$")
            mesh = meshio.read(path, "gmsh" if is_gmsh else None)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{path}: meshio cannot read it: {' '.join((said.getvalue() or str(error)).split())[:200]}"
        ) from None
    cells: dict[int, list[np.ndarray]] = {3: [np.zeros((0, 3), int)], 4: [np.zeros((0, 4), int)]}
    for block in mesh.cells:
        if block.type in _CORNERS:
            cells[_CORNERS[block.type]].append(block.data[:, : _CORNERS[block.type]])
        elif block.dim > 1:
            raise InputError(
                f"{path}: has {block.type} cells, but a plate takes triangles and quadrilaterals"
            )
    points = np.asarray(mesh.points, dtype=float)
    try:
        if (
            points.ndim == 2
            and points.shape[1] == 3
            and len(points)
            and np.ptp(points[:, 2]) > 1e-6 * np.ptp(points[:, :2])
        ):
            raise InputError("the mesh does not lie in a plane of constant z")
        return Mesh.of(points[..., :2], np.vstack(cells[3]), np.vstack(cells[4]))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
