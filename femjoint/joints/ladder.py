"""Plies along one line of rows: what splices, lugs and stacks are made of."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from femjoint.elements import Bar
from femjoint.errors import InputError
from femjoint.joints.fasteners import Fastener
from femjoint.joints.keys import Each, Keys, NamedMaterial, each
from femjoint.model import Model
from femjoint.units import Length


class Ply(Keys):
    material: NamedMaterial
    thickness: Each[Length]
    width: Each[Length]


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
        self.rows = range(first, first + len(fasteners))
        self.holes = [fastener.hole for fastener in fasteners]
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

    def add_to(self, model: Model, at: Sequence[float]) -> None:
        """`at` holds the position of every row of the joint."""
        material = self.ply.material

        @cache
        def bar(length: float, thickness: float, width: float, hole: float) -> Bar:
            area, net = self.count * thickness * width, self.count * thickness * (width - self.lines * hole)
            return Bar(material.bar_law(length, area, net, model.units), area)

        nodes = [model.node(self.node(row), at[row - 1], part=self.name) for row in self.rows]
        for i, bay in enumerate(self.rows[:-1]):
            if at[bay] - at[bay - 1] <= 0.5 * (self.holes[i] + self.holes[i + 1]):
                raise InputError(f"pitch: the holes of rows {bay} and {bay + 1} overlap")
            # Rounded, so that equal bays share one element whatever the sum of pitches lost.
            length = float(f"{at[bay] - at[bay - 1]:.11e}")
            model.add(
                self.bar(bay),
                nodes[i : i + 2],
                bar(length, self.thickness[i], self.width[i], self.bay_holes[i]),
            )
        if material.fy is not None and material.fu is not None:
            note = "Beyond yield, plates follow Fisher's curve for a plate with holes, fitted to A7 and A440 steel."
            model.notes += [note] * (note not in model.notes)
        if not any(self.holes) and (material.fy or material.fu):
            model.warnings.append(
                f"No diameter or hole is given, so {self.name} yields and tears on its gross section."
            )

    def check_end(self, model: Model, row: int, outward: float) -> None:
        """The section through an end row carries the whole load, though no bay does."""
        end, fu = (0 if row == self.first else -1), self.ply.material.fu
        if fu is not None:
            net = self.count * self.thickness[end] * (self.width[end] - self.lines * self.holes[end])
            model.net_section(f"{self.name} at row {row}", self.node(row), [outward], fu * net)
