"""Plies along one line of rows: what splices, lugs, laps and stacks are made of."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from femjoint.arrays import Array
from femjoint.elements import Bar
from femjoint.errors import InputError, at_key
from femjoint.handbook.flexibility import Sheet, effective_area
from femjoint.joints.fasteners import Fastener
from femjoint.joints.keys import Each, Keys, NamedMaterial, each
from femjoint.model import Model
from femjoint.results import Findings, Result, State, Table
from femjoint.units import Length, Ratio, worked_out


class Ply(Keys):
    material: NamedMaterial
    thickness: Each[Length]
    width: Each[Length]
    hole_length: Ratio | None = None  # Vogt's n: holes soften the ply like slots this many diameters long


def stations(pitch: float | list[float], rows: int) -> list[float]:
    """Where each row lies, from 0."""
    return list(accumulate(each(pitch, rows - 1, "pitch", "bays"), initial=0.0))


class Strip:
    """One ply in the model: a node at each row that it reaches, and a bar in each bay.

    `count` equal plates that move together, such as two straps, make one strip.
    """

    def __init__(
        self,
        name: str,
        key: str,
        ply: Ply,
        fasteners: Sequence[Fastener],
        lines: int,
        count: int = 1,
        first: int = 1,
    ) -> None:
        self.name, self.ply, self.lines, self.count, self.first = name, ply, lines, count, first
        self.key = key
        self.rows = range(first, first + len(fasteners))
        self.holes = [fastener.hole for fastener in fasteners]
        self.bearing_widths = [lines * (fastener.diameter or np.nan) for fastener in fasteners]
        # A ply with one row has no bay, but still a section.
        bays = max(len(fasteners) - 1, 1)
        self.thickness = each(ply.thickness, bays, f"{key}.thickness", "bays")
        self.width = each(ply.width, bays, f"{key}.width", "bays")
        self.bay_holes = list(map(max, self.holes, self.holes[1:])) or self.holes
        for bay, (width, hole) in enumerate(zip(self.width, self.bay_holes, strict=True), first):
            if hole * lines >= width:
                raise InputError(
                    f"{key}.width: in bay {bay} a hole of {hole:g} leaves nothing of its strip, which is "
                    f"{width / lines:g} wide (width {width:g}, lines {lines})"
                )

    def node(self, row: int) -> str:
        return f"{self.name}.{row}"

    def bar(self, bay: int) -> str:
        """The bar between this row and the next."""
        return f"{self.name}.{bay}-{bay + 1}"

    def sheet(self, row: int) -> Sheet:
        """One plate at a row; where it steps, its mean thickness."""
        at, thickness = row - self.first, self.thickness
        return Sheet(
            0.5 * (thickness[max(at - 1, 0)] + thickness[min(at, len(thickness) - 1)]), self.ply.material.E
        )

    def lengths(self, at: Sequence[float]) -> list[float]:
        """Each bay's length. `at` holds the position of every row of the joint."""
        lengths = np.diff(at[self.first - 1 : self.rows[-1]])
        overlap = lengths <= 0.5 * (np.array(self.holes[1:]) + self.holes[:-1])
        if overlap.any():
            row = self.rows[overlap.argmax()]
            raise InputError(f"pitch: the holes of rows {row} and {row + 1} overlap")
        # Rounded, so that equal bays share one element whatever the sum of pitches lost.
        scale = 2.0 ** (36 - np.frexp(lengths)[1])
        return list((np.round(lengths * scale) / scale).tolist())

    def stiff_area(self, length: float, thickness: float, width: float, hole: float) -> float:
        if self.ply.hole_length is None or hole == 0:
            return self.count * thickness * width
        return (
            self.count
            * self.lines
            * effective_area(width / self.lines, thickness, hole, length, self.ply.hole_length)
        )

    def add_to(self, model: Model, at: Sequence[float]) -> None:
        material = self.ply.material

        @cache
        def bar(length: float, thickness: float, width: float, hole: float) -> Bar:
            area, net = self.count * thickness * width, self.count * thickness * (width - self.lines * hole)
            stiff = self.stiff_area(length, thickness, width, hole)
            with at_key(self.key), worked_out("its material, thickness and width, and the pitch,"):
                return Bar(material.bar_law(length, area, net, model.units, stiff), area)

        nodes = [model.node(self.node(row), at[row - 1], part=self.name) for row in self.rows]
        for i, length in enumerate(self.lengths(at)):
            model.add(
                self.bar(self.first + i),
                nodes[i : i + 2],
                bar(length, self.thickness[i], self.width[i], self.bay_holes[i]),
            )
        model.note(*material.notes)
        if not any(self.holes) and (material.fy or material.fu):
            model.warn(f"No diameter or hole is given, so {self.name} yields and tears on its gross section.")

    def _end_areas(self, row: int) -> tuple[float, float]:
        """Net and gross, through the first or the last row."""
        end = 0 if row == self.first else -1
        thickness = self.count * self.thickness[end]
        return thickness * (self.width[end] - self.lines * self.holes[end]), thickness * self.width[end]

    def end_yield(self, row: int) -> list[float]:
        """The loads that yield the net and the gross section at an end row; none if the ply is elastic."""
        fy = self.ply.material.fy
        return [] if fy is None else [fy * area for area in self._end_areas(row)]

    def check_end(self, model: Model, row: int, outward: Sequence[float], node: str | None = None) -> None:
        """The section through an end row carries the whole load, though no bay does."""
        if (fu := self.ply.material.fu) is not None:
            net = self._end_areas(row)[0]
            with at_key(self.key), worked_out("its fu, thickness and width"):
                model.net_section(f"{self.name} at row {row}", node or self.node(row), outward, fu * net)

    def tensions(self, state: State) -> Array:
        """The force before the first row, in each bay, and after the last row."""
        loads = state.result.model.loads
        first, last = (
            state.factor * loads.get((node, "x"), 0) + state.reaction(node)["x"]
            for node in map(self.node, (self.first, self.rows[-1]))
        )
        if len(self.rows) == 1:
            first, last = min(first, 0), max(last, 0)
        return np.concatenate(
            [[-first], state.values([self.bar(bay) for bay in self.rows[:-1]], default=0.0), [last]]
        )


def report_plies(strips: Sequence[Strip], result: Result, findings: Findings) -> None:
    """What each row's fasteners put into each ply, and what passes them by."""
    columns: list[list[Array]] = []
    for strip in strips:
        tensions = strip.tensions(result.peak)
        before, after = tensions[:-1], tensions[1:]
        bypass = np.where(before * after > 0, np.where(abs(before) < abs(after), before, after), 0.0)
        thickness = strip.count * np.array([strip.sheet(row).thickness for row in strip.rows])
        width = np.convolve(np.pad(strip.width, 1, "edge"), [0.5, 0.5], "valid")[: len(strip.rows)]
        bearing = abs(before - after)
        columns.append(
            [
                np.array(strip.rows),
                bearing,
                bypass,
                bearing / thickness / strip.bearing_widths,
                bypass / thickness / width,
            ]
        )
    row, bearing, bypass, bearing_stress, bypass_stress = (
        np.concatenate(parts) for parts in zip(*columns, strict=True)
    )
    findings.tables["plies"] = Table.of(
        "Bearing and bypass at the peak",
        ply=[strip.name for strip in strips for _ in strip.rows],
        row=row,
        bearing=(bearing, "force"),
        bypass=(bypass, "force"),
        bearing_stress=(bearing_stress, "stress"),
        bypass_stress=(bypass_stress, "stress"),
    )
