"""The output folder of a run."""

import json
from os import PathLike
from pathlib import Path

from femjoint.files import staged
from femjoint.io.csv_tables import write_csv
from femjoint.io.meshes import write_series
from femjoint.results import Result
from femjoint.results.summary import event_table, fastener_table, path_table


def to_json(result: Result) -> str:
    return json.dumps(result.to_dict(), allow_nan=False)


def write_output(result: Result, folder: str | PathLike[str]) -> None:
    """Write the result, its tables and its VTU series. An earlier result stays until all are ready."""
    folder = Path(folder)
    tables = {
        "fasteners": fastener_table(result, signed=True),
        "events": event_table(result, grouped=False),
        "path": path_table(result),
        **result.tables,
    }
    with staged(folder) as scratch:
        (scratch / "result.json").write_text(to_json(result), encoding="utf-8")
        for name, table in tables.items():
            write_csv(table, result.units, scratch / f"{name}.csv")
        write_series(result, scratch / "states.pvd")
        written = {path.name for path in (scratch / "states").iterdir()}
    for path in (folder / "states").glob("step-[0-9][0-9][0-9][0-9][0-9]*.vtu"):
        if path.name not in written:
            path.unlink()
