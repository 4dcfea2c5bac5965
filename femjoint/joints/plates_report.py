"""What [plates] adds to its result: each fastener in each plate, and each plate's stress and reactions."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from femjoint.arrays import Array
from femjoint.errors import some
from femjoint.model.plate import Plate
from femjoint.results import Figure, Findings, Result, Table
from femjoint.results.fields import PlateField

# The section that a fastener answers for reaches at most this many diameters to each side.
_REACH = 5
_SAMPLES = 81
_LEAST_EDGE = 1.2  # in diameters; the least that EN 1993-1-8 allows, and less than aircraft practice does


class Hole(NamedTuple):
    fastener: str
    plate: str
    node: str
    diameter: float
    edge_distance: float


def report(
    holes: list[Hole], points: list[tuple[str, tuple[float, float]]], result: Result, findings: Findings
) -> None:
    model, peak = result.model, result.peak
    on_node = {hole.node: np.zeros(2) for hole in holes}
    forces = np.column_stack([peak.values(result.fastener_names, key, 0.0) for key in ("force_x", "force_y")])
    for name, force in zip(result.fastener_names, forces, strict=True):
        for node, sign in zip(model.members[name].nodes, (1, -1), strict=False):
            on_node[node] = on_node.get(node, 0) + sign * force
    hole_rows: dict[Hole, tuple[float, ...]] = {}
    plate_rows, reactions = [], []
    for name, plate in model.plates.items():
        own, field = [hole for hole in holes if hole.plate == name], peak.plate(name)
        at = np.array([model.at(hole.node) for hole in own]).reshape(-1, 2)
        if own:
            hole_rows |= dict(
                zip(
                    own,
                    _at_holes(plate, field, own, at, np.array([on_node[hole.node] for hole in own])),
                    strict=True,
                )
            )
        clear = _clear_cells(
            plate, at, [hole.diameter for hole in own], [point for on, point in points if on == name]
        )
        stress = field.von_mises * clear
        yields = _first_yield(result, name, clear, findings)
        plate_rows.append(
            (name, len(clear), float(stress.max()), *plate.mesh.centres[stress.argmax()].tolist(), yields)
        )
        reactions += [(support, name, *force.tolist()) for support, force in field.reactions.items()]
    for node in dict.fromkeys(node for node, _ in model.supports):
        force, (x, y) = peak.reaction(node), model.at(node)
        reactions.append(
            (node, model.nodes[node].part, force["x"], force["y"], x * force["y"] - y * force["x"])
        )
    order = {
        name: i for i, name in enumerate(dict.fromkeys(name.split(":")[0] for name in result.fastener_names))
    }
    findings.tables["holes"] = Table.of_rows(
        "Each fastener in each plate, at the peak",
        {
            "fastener": "",
            "plate": "",
            "force": "force",
            "direction_degrees": "",
            "bearing_stress": "stress",
            "bypass": "force",
            "edge_distance": "length",
            "spacing": "length",
        },
        [
            (hole.fastener, hole.plate, *hole_rows[hole])
            for hole in sorted(holes, key=lambda hole: order.get(hole.fastener, 0))
        ],
    )
    if near := [hole for hole in holes if hole.edge_distance < _LEAST_EDGE * hole.diameter]:
        findings.warnings.append(
            f"Less than {_LEAST_EDGE} diameters from an edge: {some(f'{hole.fastener} in {hole.plate}' for hole in near)}. "
            "Tear-out is not checked."
        )
    findings.tables["plates"] = Table.of_rows(
        "Largest stress in each plate at the peak, away from holes",
        {
            "plate": "",
            "cells": "",
            "von_mises": "stress",
            "x": "length",
            "y": "length",
            "yields_at_factor": "",
        },
        plate_rows,
    )
    columns = {"support": "", "plate": "", "fx": "force", "fy": "force", "moment_about_origin": "moment"}
    findings.tables["reactions"] = Table.of_rows("Reactions at the peak", columns, reactions)


def _at_holes(
    plate: Plate, field: PlateField, holes: list[Hole], at: Array, forces: Array
) -> list[tuple[float, ...]]:
    """Bypass is the force across a fastener's own share of the section through it, less its own part."""
    from scipy.spatial import KDTree

    tree, diameters = KDTree(at), np.array([hole.diameter for hole in holes])
    stress, sizes = plate.mesh.to_points @ field.stress, np.hypot(*forces.T)
    x, y, shear = (plate.sampler.at_points(at) @ stress).T
    is_loaded = sizes > 1e-9 * sizes.max()
    angle = np.where(is_loaded, np.arctan2(forces[:, 1], forces[:, 0]), 0.5 * np.arctan2(2 * shear, x - y))
    cos, sin = np.cos(angle)[:, None], np.sin(angle)[:, None]

    def section(across: Array) -> Array:
        return np.asarray(
            np.stack([at[:, :1] - sin * across, at[:, 1:] + cos * across], axis=2).reshape(-1, 2)
        )

    def is_own(across: Array) -> Array:
        points = section(across)
        nearest = tree.query(points)[1].reshape(across.shape) == np.arange(len(at))[:, None]
        return np.asarray(nearest & (plate.sampler.locate(points) >= 0).reshape(across.shape))

    # Walk out to each side until an edge, or the half way to a neighbour; then close in on it.
    ends = []
    for side in (-1, 1):
        step = side * _REACH * diameters[:, None] / 20
        end = step * np.cumprod(is_own(step * np.arange(1, 21)), axis=1).sum(axis=1, keepdims=True)
        for _ in range(10):
            step = step / 2
            end = np.where(is_own(end + step), end + step, end)
        ends.append(np.clip(end, -_REACH * diameters[:, None], _REACH * diameters[:, None]))
    width = ends[1] - ends[0]
    sampled = (
        plate.sampler.at_points(section(ends[0] + width * (np.arange(_SAMPLES) + 0.5) / _SAMPLES)) @ stress
    )
    x, y, shear = sampled.reshape(len(at), _SAMPLES, 3).transpose(2, 0, 1)
    through = plate.thickness * (width * (x * cos**2 + y * sin**2 + 2 * shear * cos * sin)).mean(axis=1)
    bypass = np.sign(through) * np.maximum(np.abs(through) - sizes / 2, 0)
    spacing = tree.query(at, [2])[0][:, 0]
    columns = (
        sizes,
        np.where(is_loaded, np.degrees(angle), np.nan),
        sizes / diameters / plate.thickness,
        bypass,
    )
    edges = [hole.edge_distance for hole in holes]
    return list(
        map(
            tuple,
            np.column_stack([*columns, edges, np.where(np.isfinite(spacing), spacing, np.nan)]).tolist(),
        )
    )


def _clear_cells(
    plate: Plate, holes: Array, diameters: list[float], points: list[tuple[float, float]]
) -> Array:
    """Cells more than a diameter from any fastener, and clear of the false peak at a point load or support."""
    mesh = plate.mesh
    clear = np.ones(len(mesh.areas), bool)
    circles: list[tuple[Any, Any]] = [
        *zip(holes, diameters, strict=True),
        *((point, 3 * np.sqrt(mesh.areas)) for point in points),
    ]
    for at, radius in circles:
        clear &= ((mesh.centres - at) ** 2).sum(axis=1) > radius**2
    return clear


def _first_yield(result: Result, name: str, clear: Array, findings: Findings) -> float | None:
    """The factor at which the plate's stress first passes fy, since the plate itself stays elastic."""
    fy = result.model.plates[name].material.fy
    if fy is None:
        return None
    stress_at: Callable[[int], float] = cache(
        lambda step: float((result.state(step).plate(name).von_mises * clear).max())
    )
    # Between turns of the load and fractures, the stress only rises or only falls.
    turns = np.flatnonzero(np.diff(np.sign(np.diff(result.load))) != 0) + 1
    low = 0
    for high in sorted({*turns[:40].tolist(), result.peak.step, result.final.step}):
        if stress_at(high) > fy:
            break
        low = high
    else:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if stress_at(middle) > fy else (middle, high)
    factor = float(np.interp(fy, [stress_at(low), stress_at(high)], result.factor[[low, high]]))
    load, unit = (
        float(np.interp(fy, [stress_at(low), stress_at(high)], result.load[[low, high]])),
        result.units.label(result.load_dimension),
    )
    findings.figures[f"yield_load:{name}"] = Figure(f"Plate {name!r} yields at", load, result.load_dimension)
    findings.warnings.append(
        f"Plate {name!r} passes fy away from its holes at {load:.5g} {unit} (factor {factor:.5g}). "
        "Plates are elastic here, so what follows may be unconservative."
    )
    return factor
