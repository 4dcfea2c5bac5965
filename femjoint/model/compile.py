"""From the graph to arrays, once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from femjoint.arrays import Array
from femjoint.elements import Element
from femjoint.elements.element import DIRECTIONS, PER_NODE
from femjoint.errors import InputError, UnsupportedError, some
from femjoint.model.graph import Model
from femjoint.model.numbering import Numbering, by_slot, number, slot
from femjoint.model.parts import describe, loose_parts
from femjoint.model.plate import Plate
from femjoint.solver.assembly import block_entries
from femjoint.solver.mechanisms import find_mechanisms
from femjoint.solver.system import Section, System

# The tangent-only spring on a harmless mechanism, against the stiffness around it.
_PIN = 1e-7


class Group(NamedTuple):
    """The elements of one batch."""

    names: list[str]
    batch: Element
    slots: Array  # (n, nodes × directions)


@dataclass
class Compiled:
    system: System
    numbering: Numbering
    nonlinear: list[Group]  # in the order of the system's blocks
    linear: list[tuple[Group, Any]]  # with the matrix that gives their deformations
    load_dimension: str
    warnings: list[str]


def compile_model(model: Model) -> Compiled:
    if not model.members and not model.plates:
        raise InputError("the model has no elements")
    index = {node: i for i, node in enumerate(model.graph)}
    xy = model.coordinates()
    groups = _batches(model, index, xy) + [
        _condensed(name, plate, index) for name, plate in model.plates.items()
    ]
    stated, moved = (by_slot(index, values, PER_NODE * len(xy)) for values in (model.loads, model.supports))
    used = (stated != 0) | (moved != 0)
    for group in groups:
        used[group.slots] = True
        if (loads := group.batch.loads()) is not None:
            np.add.at(stated, group.slots, loads)
    numbering = slots, free, spread = number(model, index, used)
    load, imposed, size = spread.T @ stated, moved[slots], len(slots)
    if not load[:free].any():
        if not imposed.any():
            held = "; every load stands on a support" if stated.any() else ""
            raise InputError(f"the model has no load and no prescribed displacement{held}")
        stated = moved
    load_size, dimension = model.load_size or _load_size(stated)

    gathers = [_gather(group, spread) for group in groups]
    linear, elastic, even = (sparse.csr_array((size, size)) for _ in range(3))
    for group, gather in zip(groups, gathers, strict=True):
        stiffness = group.batch.stiffness()
        matrix = _assemble(gather, stiffness)
        linear, elastic = (linear + matrix if group.batch.is_linear else linear), elastic + matrix
        even = even + _assemble(gather, _evened(group, stiffness))
    weights = np.where(slots % PER_NODE == 2, 1 / (float(np.ptp(xy, axis=0).max()) or 1.0), 1.0)
    pinned, driven = find_mechanisms(sparse.csr_array(even[:free, :free]), load[:free])
    if driven is not None:
        raise UnsupportedError(
            _name_mechanism(model, (spread[:, :free] @ driven).reshape(-1, PER_NODE), 1 / weights.min())
        )
    diagonal = elastic.diagonal()
    stiffest = (diagonal * weights**2).max() / weights**2
    pins = _PIN * pinned * np.where(diagonal > 1e-20 * stiffest, diagonal, stiffest)[:free]

    varying = [
        (group, gather) for group, gather in zip(groups, gathers, strict=True) if not group.batch.is_linear
    ]
    constant = [
        (group, gather)
        for group, gather in zip(groups, gathers, strict=True)
        if group.batch.is_linear and group.names
    ]
    gather = sparse.vstack([sparse.csr_array((0, size)), *(gather for _, gather in varying)], format="csr")
    batches = [group.batch for group, _ in varying]
    sections = _net_sections(model, index, slots)
    system = System(free, linear, gather, batches, load, imposed, weights, load_size, pins, sections)
    loose = loose_parts(model) if pinned.any() and not model.floats else []
    warnings = [f"Nothing holds {describe(model, part)}; the load does not move it." for part in loose]
    return Compiled(system, numbering, [group for group, _ in varying], constant, dimension, warnings)


def _batches(model: Model, index: dict[str, int], xy: Array) -> list[Group]:
    by_object: dict[int, list[str]] = {}
    batches: dict[Any, list[str]] = {}
    for name, member in model.members.items():
        if id(member.element) not in by_object:
            by_object[id(member.element)] = batches.setdefault(member.element.batch_key(), [])
        by_object[id(member.element)].append(name)
    groups = []
    for names in batches.values():
        members = [model.members[name] for name in names]
        nodes = np.array([index[node] for member in members for node in member.nodes]).reshape(len(names), -1)
        batch = type(members[0].element).batch([member.element for member in members], xy[nodes])
        for wrong, message in batch.faults():
            if wrong.any():
                raise InputError(f"{batch.kind} {names[wrong.argmax()]!r} {message}")
        slots = PER_NODE * nodes[:, :, None] + [
            DIRECTIONS.index(direction) for direction in batch.directions()
        ]
        groups.append(Group(names, batch, slots.reshape(len(names), -1)))
    return groups


class _Condensed(Element):
    """A meshed plate, as one linear element on the nodes attached to it."""

    matrix: Any

    def kinematics(self) -> Array:
        return np.eye(len(self.matrix))[None]

    def stiffness(self) -> Array:
        return np.asarray(self.matrix)[None]

    @property
    def is_linear(self) -> bool:
        return True


def _condensed(name: str, plate: Plate, index: dict[str, int]) -> Group:
    if not plate.attached:
        raise InputError(f"nothing is attached to plate {name!r}")
    return Group(
        [], _Condensed(plate.condensed.stiffness), np.array([[slot(index, *key) for key in plate.attached]])
    )


def _gather(group: Group, spread: Any) -> Any:
    kinematics = group.batch.kinematics()
    n, m, width = kinematics.shape
    columns = np.repeat(group.slots, m, axis=0).ravel()
    matrix = sparse.csr_array(
        (kinematics.ravel(), columns, np.arange(n * m + 1) * width), shape=(n * m, spread.shape[0])
    )
    return matrix @ spread


def _assemble(gather: Any, stiffness: Array) -> Any:
    n, m, _ = stiffness.shape
    blocks = sparse.csr_array((stiffness.ravel(), block_entries(np.full(n, m))), shape=(n * m, n * m))
    return gather.T @ blocks @ gather


def _evened(group: Group, stiffness: Array) -> Array:
    """The same stiffness, scaled so that every element resists movement about equally."""
    kinematics = group.batch.kinematics()
    diagonal = (kinematics * (stiffness @ kinematics)).sum(axis=1)
    moving = group.slots[0] % PER_NODE != 2
    return np.asarray(
        stiffness
        / diagonal[:, moving if moving.any() else ~moving].max(axis=1, initial=1e-200)[:, None, None]
    )


def _load_size(stated: Array) -> tuple[float, str]:
    """The sum of the forces' sizes or, if there are only moments, of theirs."""
    x, y, moment, z = stated.reshape(-1, PER_NODE).T
    force = float(np.sqrt(x**2 + y**2 + z**2).sum())
    return (force, "force") if force else (float(np.abs(moment).sum()), "moment")


def _net_sections(model: Model, index: dict[str, int], slots: Array) -> list[Section]:
    sections = []
    for name, (node, outward, strength) in model.net_sections.items():
        pull = np.pad(outward, (0, PER_NODE - len(outward))) / strength
        dofs = np.flatnonzero(slots // PER_NODE == index[node])
        if not pull[slots[dofs] % PER_NODE].any():
            raise InputError(f"net section {name!r}: node {node!r} is tied to another, or has no element")
        sections.append(Section(dofs, pull[slots[dofs] % PER_NODE]))
    return sections


def _name_mechanism(model: Model, mode: Array, span: float) -> str:
    mode = np.abs(mode) * [1, 1, span, 1]
    moving, nodes = mode > 1e-4 * mode.max(), list(model.graph)
    part = [nodes[i] for i in np.flatnonzero(moving.any(axis=1))]
    directions = ["rz"] if moving[:, 2].any() else [DIRECTIONS[i] for i in np.flatnonzero(moving.any(axis=0))]
    return (
        f"nothing holds {describe(model, part)} in {some(directions)}, and the load moves it that way; "
        "add a support, or connect it to a part that has one"
    )
