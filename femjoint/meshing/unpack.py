"""A program that writes a mesh file's points and cells to standard output. It imports nothing of femjoint."""

import contextlib
import io
import sys
from pathlib import Path

import numpy as np

_CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}
_MOST_MEMORY = 4 * 2**30
REFUSED = 3  # the exit status when standard output holds a message instead


class _Refused(Exception):
    pass


def _includes(path: Path) -> bool:
    # At least as leniently as meshio finds the keyword.
    with path.open(errors="replace") as lines:
        return any(line.partition(",")[0].replace("*", "").strip().upper() == "INCLUDE" for line in lines)


def _unpack(path: Path, form: str, most_points: int) -> bytes:
    import meshio

    if form == "abaqus" and _includes(path):
        raise _Refused("has an *INCLUDE, but a mesh must be whole in one file")
    said = io.StringIO()
    try:
        # meshio prints its complaints, and exits on some.
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            mesh = meshio.read(path, form)
    except (Exception, SystemExit) as error:
        cause = " ".join((said.getvalue() or str(error)).split())[:200]
        raise _Refused(f"meshio cannot read it: {cause or 'it is damaged or too large'}") from None
    cells: dict[int, list[np.ndarray]] = {3: [np.zeros((0, 3), int)], 4: [np.zeros((0, 4), int)]}
    for block in mesh.cells:
        if block.type in _CORNERS:
            cells[_CORNERS[block.type]].append(block.data[:, : _CORNERS[block.type]])
        elif block.dim > 1:
            raise _Refused(f"has {block.type} cells, but a plate takes triangles and quadrilaterals")
    triangles, quads = (np.vstack(blocks).astype(np.int64) for blocks in cells.values())
    # Only corners count. A plane mesh has fewer than two triangles for each.
    if (
        len(triangles) + 2 * len(quads) > 2 * most_points
        or len(np.union1d(triangles, quads)) > most_points
        or len(mesh.points) > 5 * most_points
    ):
        raise _Refused(f"is past the limit of {most_points:,} points")
    packed = io.BytesIO()
    np.savez(packed, points=np.asarray(mesh.points, dtype=float), triangles=triangles, quads=quads)
    return packed.getvalue()


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        sys.stdout.buffer.write(_unpack(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])))
    except _Refused as refusal:
        sys.stdout.buffer.write(str(refusal).encode(errors="replace"))
        sys.exit(REFUSED)
