"""A user's mesh, read by meshio."""

import io
import os
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np

from femjoint import limits
from femjoint.errors import InputError, at_key
from femjoint.files import read_bytes
from femjoint.meshing import unpack
from femjoint.meshing.mesh import Mesh

# Those of meshio's formats that can hold a plane mesh.
FORMATS = {
    **dict.fromkeys((".bdf", ".nas", ".fem"), "nastran"),
    **dict.fromkeys((".mesh", ".meshb"), "medit"),
    **dict.fromkeys((".dat", ".tec"), "tecplot"),
    **dict.fromkeys((".post", ".dato"), "permas"),
    **dict.fromkeys((".xdmf", ".xmf"), "xdmf"),
    **dict.fromkeys((".e", ".exo", ".ex2"), "exodus"),
    ".xml": "dolfin-xml",
    ".msh": "gmsh",
    ".inp": "abaqus",
    ".vol": "netgen",
    ".avs": "avsucd",
    **{
        f".{name}": name
        for name in (
            "vtu",
            "vtk",
            "stl",
            "obj",
            "off",
            "ply",
            "su2",
            "mdpa",
            "ugrid",
            "med",
            "h5m",
            "hmf",
            "wkt",
        )
    },
}
_PATIENCE = 20.0  # seconds, and more for a large file


def read_mesh(path: Path) -> Mesh:
    """Its triangles and quadrilaterals, by their corners. Points and lines are passed over."""
    data = read_bytes(path, limits.MESH_MB)
    with at_key(path):
        # XDMF keeps its numbers in another file, which may have changed alone.
        return (_read.__wrapped__ if FORMATS.get(path.suffix.lower()) == "xdmf" else _read)(
            path.absolute(), data
        )


# A sweep reads the same meshes for every case. `data` tells when a file has changed.
@lru_cache(maxsize=4)
def _read(path: Path, data: bytes) -> Mesh:
    form = FORMATS.get(path.suffix.lower())
    if form is None:
        raise InputError(f"a mesh must be of one of these types: {' '.join(sorted(FORMATS))}")
    if form == "gmsh" and not data[:200].lstrip().startswith(b"$"):
        form = "ansys"
    # meshio spins on some files that are cut short, and allocates whatever a file declares.
    command = [sys.executable, "-P", unpack.__file__, str(path), form, str(limits.MESH_POINTS)]
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE + len(data) / 5e5,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread's buffer counts against the cap
        )
    except subprocess.TimeoutExpired:
        raise InputError("meshio cannot read it: it takes too long, so the file may be cut short") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error}") from None
    if done.returncode == unpack.REFUSED:
        raise InputError(done.stdout.decode())
    if done.returncode:
        raise InputError("meshio cannot read it: it is damaged or too large")
    with np.load(io.BytesIO(done.stdout), allow_pickle=False) as arrays:
        points, triangles, quads = (arrays[name] for name in ("points", "triangles", "quads"))
    if points.ndim != 2:
        raise InputError("the mesh has no points")
    mesh = Mesh.of(points[:, :2], triangles, quads)
    heights = points[np.union1d(triangles, quads), 2:]
    if not np.isfinite(heights).all() or (np.abs(heights - heights[0]) > 1e-6 * mesh.size).any():
        raise InputError("the mesh does not lie in a plane of constant z")
    return mesh
