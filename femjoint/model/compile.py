"""From the graph to arrays, once."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from femjoint.arrays import Array
from femjoint.elements import Element
from femjoint.elements.element import DIRECTIONS
from femjoint.errors import InputError, UnsupportedError, some
from femjoint.model.graph import Model
from femjoint.model.parts import describe, loose_parts
from femjoint.solver.assembly import block_entries
from femjoint.solver.mechanisms import find_mechanisms
from femjoint.solver.system import Section, System

# The tangent-only spring on a harmless mechanism, against the stiffness around it.
_PIN = 1e-7


class Group(NamedTuple):
    """The elements of one batch."""

    names: list[str]
    batch: Element
    nodes: Array  # (n, nodes), counted in the order of the graph


@dataclass
class Compiled:
    system: System
    nodes: list[str]
    xy: Array
    dofs: Array  # (nodes, 3): each direction's place in the displacements, or -1
    nonlinear: list[Group]  # in the order of the system's blocks
    linear: list[tuple[Group, Any]]  # with the matrix that gives their deformations
    load_dimension: str
    warnings: list[str]


def compile_model(model: Model) -> Compiled:
    if not model.members:
        raise InputError("the model has no elements")
    nodes = list(model.graph)
    index = {node: i for i, node in enumerate(nodes)}
    xy = np.array([at for _, at in model.graph.nodes(data="at")], dtype=float)
    groups = _batches(model, index, xy)
    dofs, free, size = _number(model, index, groups)

    def vector(values: dict[tuple[str, str], float]) -> Array:
        total = np.zeros(size + 1)  # directions that nothing uses fall into the last place
        for (node, direction), value in values.items():
            total[dofs[index[node], DIRECTIONS.index(direction)]] += value
        return total[:-1]

    load, imposed = vector(model.loads), vector(model.supports)
    turns = np.zeros(size + 1, bool)
    turns[dofs[:, 2]] = True
    turns = turns[:-1]
    if not load[:free].any() and not imposed.any():
        held = "; every load stands on a support" if load.any() else ""
        raise InputError(f"the model has no load and no prescribed displacement{held}")
    stated = np.abs(load * (np.arange(size) < free) if load[:free].any() else imposed)

    gathers = [_gather(group, dofs, size) for group in groups]
    stiffnesses = [group.batch.stiffness() for group in groups]
    is_linear = [group.batch.is_linear for group in groups]
    linear, elastic, even = (sparse.csr_array((size, size)) for _ in range(3))
    for gather, stiffness, constant in zip(gathers, stiffnesses, is_linear, strict=True):
        matrix = _assemble(gather, stiffness)
        linear, elastic = (linear + matrix if constant else linear), elastic + matrix
        even = even + _assemble(gather, stiffness / np.abs(stiffness).max(axis=(1, 2), keepdims=True))

    pinned, driven = find_mechanisms(sparse.csr_array(even[:free, :free]), load[:free])
    span = float(np.ptp(xy, axis=0).max()) or 1.0
    weights = np.where(turns, 1 / span, 1.0)
    if driven is not None:
        raise UnsupportedError(
            _name_mechanism(
                model, nodes, np.append(driven / weights[:free], 0)[np.where(dofs < free, dofs, -1)]
            )
        )
    diagonal = elastic.diagonal()
    typical = np.where(
        diagonal > 1e-20 * diagonal.max(), diagonal, (diagonal * weights**2).max() / weights**2
    )

    sections = []
    for section in model.net_sections.values():
        at = dofs[index[section.node], : len(section.outward)]
        sections.append(Section(at[at >= 0], np.array(section.outward)[at >= 0] / section.strength))
    varying = [i for i, constant in enumerate(is_linear) if not constant]
    system = System(
        free,
        linear,
        sparse.vstack([sparse.csr_array((0, size)), *(gathers[i] for i in varying)], format="csr"),
        [groups[i].batch for i in varying],
        load,
        imposed,
        weights,
        _load_size(stated, dofs),
        _PIN * pinned * typical[:free],
        sections,
    )
    warnings = []
    if pinned.any():
        warnings = [
            f"Nothing holds {describe(model, part)}; the load does not move it."
            for part in loose_parts(model)
        ]
    dimension = "force" if stated[~turns].any() else "moment"
    constant_groups = [(groups[i], gathers[i]) for i, constant in enumerate(is_linear) if constant]
    return Compiled(
        system, nodes, xy, dofs, [groups[i] for i in varying], constant_groups, dimension, warnings
    )


def _batches(model: Model, index: dict[str, int], xy: Array) -> list[Group]:
    keys: dict[int, list[str]] = {}
    batches: dict[Hashable, list[str]] = {}
    for name, member in model.members.items():
        if id(member.element) not in keys:
            keys[id(member.element)] = batches.setdefault(member.element.batch_key(), [])
        keys[id(member.element)].append(name)
    groups = []
    for names in batches.values():
        members = [model.members[name] for name in names]
        nodes = np.array([index[node] for member in members for node in member.nodes]).reshape(len(names), -1)
        batch = type(members[0].element).batch([member.element for member in members], xy[nodes])
        for wrong, message in batch.faults():
            if wrong.any():
                raise InputError(f"{batch.kind} {names[wrong.argmax()]!r} {message}")
        groups.append(Group(names, batch, nodes))
    return groups


def _columns(group: Group) -> list[int]:
    return [DIRECTIONS.index(direction) for direction in group.batch.directions()]


def _number(model: Model, index: dict[str, int], groups: list[Group]) -> tuple[Array, int, int]:
    """Number the directions in use: the free ones first."""
    used, held = np.zeros((2, len(index), 3), bool)
    for group in groups:
        used[group.nodes[:, :, None], _columns(group)] = True
    for (node, direction), value in [*model.loads.items(), *model.supports.items()]:
        used[index[node], DIRECTIONS.index(direction)] |= value != 0
    for node, direction in model.supports:
        held[index[node], DIRECTIONS.index(direction)] = True
    free, size = int((used & ~held).sum()), int(used.sum())
    dofs = np.full(used.shape, -1)
    dofs[used & ~held], dofs[used & held] = np.arange(free), np.arange(free, size)
    return dofs, free, size


def _gather(group: Group, dofs: Array, size: int) -> Any:
    kinematics = group.batch.kinematics()
    n, m, width = kinematics.shape
    columns = np.repeat(dofs[group.nodes[:, :, None], _columns(group)].reshape(n, 1, width), m, axis=1)
    matrix = sparse.csr_array(
        (kinematics.ravel().copy(), columns.ravel(), np.arange(n * m + 1) * width), shape=(n * m, size)
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _assemble(gather: Any, stiffness: Array) -> Any:
    n, m, _ = stiffness.shape
    blocks = sparse.csr_array((stiffness.ravel(), block_entries(np.full(n, m))), shape=(n * m, n * m))
    return gather.T @ blocks @ gather


def _load_size(stated: Array, dofs: Array) -> float:
    """The sum of the forces' sizes or, if there are only moments, of theirs."""
    by_node = np.append(stated, 0)[dofs]
    return float(np.hypot(by_node[:, 0], by_node[:, 1]).sum() or by_node[:, 2].sum())


def _name_mechanism(model: Model, nodes: list[str], mode: Array) -> str:
    moving = np.abs(mode) > 1e-4 * np.abs(mode).max()
    part = [nodes[i] for i in np.flatnonzero(moving.any(axis=1))]
    directions = ["rz"] if moving[:, 2].any() else [DIRECTIONS[i] for i in np.flatnonzero(moving.any(axis=0))]
    return (
        f"nothing holds {describe(model, part)} in {some(directions)}, and the load moves it that way; "
        "add a support, or connect it to a part that has one"
    )
