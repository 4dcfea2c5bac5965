"""Tables that users keep in files: fasteners and measured curves."""

import csv
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from femjoint.errors import InputError, unknown
from femjoint.files import read_text
from femjoint.units import Units, read, using


class Row(NamedTuple):
    number: int  # as the user's editor counts
    values: dict[str, Any]  # empty cells are left out


def read_sheet(path: Path, columns: Mapping[str, Any], required: Collection[str], units: Units) -> list[Row]:
    """`columns` maps each known name to a quantity of `femjoint.units`, or to `str`. Numbers come in `units`."""
    header, *lines = csv.reader(read_text(path).splitlines() or [""])
    for name in header:
        if name not in columns:
            raise InputError(f"{path}: {unknown('column', name, columns)}")
    rows = []
    for number, cells in enumerate(lines, 2):
        values: dict[str, Any] = {}
        for name, cell in zip(header, cells, strict=False):
            if cell:
                with using(units):
                    values[name] = (
                        cell
                        if columns[name] is str
                        else read(columns[name], f"{path}: row {number}: {name}", _number(cell))
                    )
        if missing := [name for name in required if name not in values]:
            raise InputError(f"{path}: row {number} has no {missing[0]}")
        rows.append(Row(number, values))
    return rows


def _number(cell: str) -> float | str:
    try:
        return float(cell)
    except ValueError:
        return cell
