"""[splice]: a main plate between straps, as a ladder with fasteners at each rung."""

import math
from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from femjoint import limits
from femjoint.joints.fasteners import Fastener, Fasteners, Grip, SpringMaker
from femjoint.joints.joint import Joint
from femjoint.joints.keys import Count, Each, Rows
from femjoint.joints.ladder import Ply, Strip, report_plies, stations
from femjoint.model import Model
from femjoint.results import Figure, Findings, Result
from femjoint.units import Force, Length


class Straps(Ply):
    count: Count = 2


class Splice(Joint):
    """Row 1 is where the main plate carries the whole load and the straps end."""

    table: ClassVar[str] = "splice"

    rows: Rows
    lines: Count = 1
    pitch: Each[Length]
    fastener: Fasteners
    main: Ply
    straps: Straps
    load: Force = 1.0

    def build(self, model: Model) -> None:
        limits.within(self.rows * self.lines, limits.FASTENERS, "fasteners", "rows × lines")
        at, fasteners = stations(self.pitch, self.rows), self.fastener.spread(self.rows, "rows")
        main = Strip("main", "main", self.main, fasteners, self.lines)
        straps = Strip("straps", "straps", self.straps, fasteners, self.lines, self.straps.count)
        main.add_to(model, at)
        straps.add_to(model, at)
        add_rungs(SpringMaker(model), main, straps, fasteners)
        model.load(main.node(1), x=-self.load)
        model.load_names["load"] = (main.node(1), "x"), -1
        model.support(straps.node(self.rows))
        main.check_end(model, 1, [-1])
        straps.check_end(model, self.rows, [1])
        diameters = {fastener.diameter for fastener in fasteners}
        model.reports.append(
            partial(_report, at[-1], diameters.pop() if len(diameters) == 1 else None, self.straps.count)
        )
        ends = [loads for loads in (main.end_yield(1), straps.end_yield(self.rows)) if loads]
        if ends:
            model.reports.append(partial(_report_yield, *map(min, zip(*ends, strict=True))))
        model.reports.append(partial(report_plies, [main, straps]))


def _report(length: float, diameter: float | None, planes: int, result: Result, findings: Findings) -> None:
    findings.figures["length"] = Figure("Joint length", length, "length")
    if diameter is not None and planes <= 2:
        area = len(result.fastener_names) * planes * math.pi * diameter**2 / 4
        findings.figures["diameter"] = Figure("Fastener diameter", diameter, "length")
        findings.figures["mean_shear_stress"] = Figure(
            "Mean shear stress", abs(result.peak.load) / area, "stress"
        )


def _report_yield(net: float, gross: float, result: Result, findings: Findings) -> None:
    """The end sections carry the whole load but belong to no bay, so no event marks their yield."""
    findings.figures["net_yield_load"] = Figure("End section yields, net", net, "force")
    findings.figures["gross_yield_load"] = Figure("End section yields, gross", gross, "force")


def add_rungs(
    springs: SpringMaker, middle: Strip, outer: Strip, fasteners: Sequence[Fastener], first: int = 1
) -> None:
    """Fasteners r1l1, r1l2, ... through a plate and the one or two beside it."""
    for row, fastener in enumerate(fasteners, first):
        grip = (
            Grip(middle.sheet(row), outer.sheet(row), outer.count) if isinstance(fastener.law, str) else None
        )
        for line in range(1, middle.lines + 1):
            springs.add(
                f"r{row}l{line}", (middle.node(row), outer.node(row)), fastener, grip, row=row, line=line
            )
