"""The output folder of a run, and single exports."""

import json
import re
from contextlib import suppress
from os import PathLike
from pathlib import Path

from femjoint.errors import InputError
from femjoint.files import staged
from femjoint.io.csv_tables import write_csv
from femjoint.io.meshes import MESH_FORMATS, names_table, remove_stale_states, write_mesh, write_series
from femjoint.io.report import write_report
from femjoint.io.saved_result import NAME, save_result
from femjoint.results import Result
from femjoint.results.scene import Scene
from femjoint.results.summary import event_table, fastener_table, path_table

DECKS = (".inp", ".bdf", ".nas")


def to_json(result: Result) -> str:
    return json.dumps(result.to_dict(), allow_nan=False)


def write_output(result: Result, folder: str | PathLike[str]) -> None:
    """Write the result, its tables, its VTU series and its report. An earlier result stays until all are ready."""
    folder, scene = Path(folder), Scene(result.model)
    tables = {
        **{re.sub(r"\W", "_", name): table for name, table in result.tables.items()},
        "fasteners": fastener_table(result, signed=True),
        "events": event_table(result, grouped=False),
        "path": path_table(result),
        "states-names": names_table(scene),
    }
    earlier = []
    with suppress(OSError, ValueError, KeyError, TypeError):
        earlier = [
            re.sub(r"\W", "_", name) for name in json.loads((folder / "result.json").read_bytes())["tables"]
        ]
    with staged(folder) as scratch:
        (scratch / "result.json").write_text(to_json(result), encoding="utf-8")
        save_result(result, scratch / NAME)
        for name, table in tables.items():
            write_csv(table, result.units, scratch / f"{name}.csv")
        write_series(result, scene, scratch / "states.pvd")
        write_report(result, scratch / "report.html")
    remove_stale_states(folder / "states.pvd")
    for name in set(earlier) - set(tables):
        (folder / f"{name}.csv").unlink(missing_ok=True)


def export(result: Result, path: str | PathLike[str], step: int | str = "peak") -> list[str]:
    """Write a series (.pvd), one state as a mesh or a table, or a deck. Returns what a deck could not express."""
    path, state = Path(path), result.state(step)
    suffix = path.suffix.lower()
    if suffix in DECKS:
        from femjoint.io.decks import write_deck

        return write_deck(result.model, path, state.factor)
    if suffix not in (*MESH_FORMATS, ".pvd", ".csv"):
        raise InputError(
            f"{path}: cannot export {suffix or 'a file with no suffix'}; the formats that keep all cells and data are "
            f"{', '.join(['.pvd', *MESH_FORMATS, '.csv', *DECKS])}"
        )
    with staged(path.parent) as scratch:
        if suffix == ".csv":
            write_csv(fastener_table(result, signed=True, state=state), result.units, scratch / path.name)
            return []
        scene = Scene(result.model)
        write_csv(names_table(scene), result.units, scratch / f"{path.stem}-names.csv")
        if suffix == ".pvd":
            write_series(result, scene, scratch / path.name)
        else:
            write_mesh(state, scene, scratch / path.name)
    if suffix == ".pvd":
        remove_stale_states(path)
    return []
