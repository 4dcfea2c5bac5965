"""Load–slip records."""

from pathlib import Path

import numpy as np

from femjoint.arrays import Array
from femjoint.errors import InputError
from femjoint.sheets.rows import read_sheet
from femjoint.units import Force, Position, Units

_COLUMNS = {"slip": Position, "force": Force}


def _points(path: Path, units: Units, sheet: str | None) -> list[tuple[int, float, float]]:
    rows = read_sheet(path, _COLUMNS, _COLUMNS, units, sheet=sheet)
    return [(number, values["slip"], values["force"]) for number, values in rows]


def read_curve(path: Path, units: Units, sheet: str | None = None) -> tuple[Array, Array]:
    """Slip and force in `units`, as recorded: in the file's order, with any noise and unloading."""
    _, slip, force = np.array(_points(path, units, sheet)).T.copy()
    return slip, force


def read_backbone(path: Path, units: Units, sheet: str | None = None) -> list[tuple[float, float]]:
    """The points of a record that can serve as a law just as it is."""
    points, last = _points(path, units, sheet), 0.0
    for i, (row, slip, force) in enumerate(points):
        if slip < 0 or force < 0:
            cause = f"the {'slip' if slip < 0 else 'force'} is negative"
        elif i == 0 and slip == 0 and force > 0:
            cause = "there is force at zero slip, but a law starts from the origin"
        elif i > 0 and slip <= last:
            how = f"repeats at {slip:g}" if slip == last else f"goes back from {last:g} to {slip:g}"
            cause = f"the slip {how} {units.length}, but a law needs slips that increase"
        else:
            last = slip
            continue
        raise InputError(f"{path}: row {row}: {cause}; `femjoint fit` can smooth a noisy record")
    if not any(force > 0 for _, _, force in points):
        raise InputError(f"{path}: needs at least one force greater than zero")
    return [(slip, force) for _, slip, force in points]
