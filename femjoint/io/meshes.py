"""States of a result as meshes, through meshio."""

from pathlib import Path
from typing import Any

import numpy as np

from femjoint.results import Result, State

_MOST_STATES = 300


def to_mesh(state: State) -> Any:
    import meshio

    model = state.result.model
    index = {node: i for i, node in enumerate(model.graph)}
    points = np.zeros((len(index), 3))
    points[:, : model.dimensions] = model.coordinates()
    names = list(model.members)
    lines = np.array([[index[node] for node in member.nodes[:2]] for member in model.members.values()])
    data = {key: [state.values(names, key, 0.0)] for key in ("force", "slip", "stress", "state")}
    return meshio.Mesh(points, [("line", lines)], {"displacement": state.movements[:, [0, 1, 3]]}, data)


def series_steps(result: Result, most: int) -> list[int]:
    """At most about `most` points of the path: its ends, its peak, failures, and others evenly."""
    count = len(result.factor)
    failures = sorted({event.step for event in result.failures})
    steps = {result.peak.step, *failures[:: len(failures) // most + 1]}
    return sorted(steps | set(np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()))


def write_series(result: Result, index: Path) -> None:
    """One VTU file for each state, in a folder beside the PVD `index`. Time is the step's number."""
    folder = index.parent / index.stem
    folder.mkdir()
    entries = []
    for step in series_steps(result, _MOST_STATES):
        path = folder / f"step-{step:05d}.vtu"
        to_mesh(result.state(step)).write(path)
        entries.append(f'    <DataSet timestep="{step}" file="{folder.name}/{path.name}"/>\n')
    index.write_text(
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n'
        f"  <Collection>\n{''.join(entries)}  </Collection>\n</VTKFile>\n",
        encoding="utf-8",
    )
