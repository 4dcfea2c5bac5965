"""[splice]: a main plate between straps, as a ladder with fasteners at each rung."""

from functools import cache
from typing import ClassVar

from femjoint.elements import Spring
from femjoint.joints.fasteners import Fasteners
from femjoint.joints.joint import Joint
from femjoint.joints.keys import Count, Each
from femjoint.joints.ladder import Ply, Strip, stations
from femjoint.model import Model
from femjoint.units import Force, Length


class Straps(Ply):
    count: Count = 2


class Splice(Joint):
    """Row 1 is where the main plate carries the whole load and the straps end."""

    table: ClassVar[str] = "splice"

    rows: Count
    lines: Count = 1
    pitch: Each[Length]
    fastener: Fasteners
    main: Ply
    straps: Straps
    load: Force = 1.0

    def build(self, model: Model) -> None:
        at, fasteners = stations(self.pitch, self.rows), self.fastener.spread(self.rows, "rows")
        main = Strip("main", "main", self.main, fasteners, self.lines)
        straps = Strip("straps", "straps", self.straps, fasteners, self.lines, self.straps.count)
        main.add_to(model, at)
        straps.add_to(model, at)
        spring = cache(Spring)
        for row, fastener in enumerate(fasteners, 1):
            element, nodes = (
                spring(fastener.law, fastener.clearance, fastener.slip_load),
                (main.node(row), straps.node(row)),
            )
            for line in range(1, self.lines + 1):
                model.add(f"r{row}l{line}", nodes, element, row=row, line=line, diameter=fastener.diameter)
        model.load(main.node(1), x=-self.load)
        model.support(straps.node(self.rows))
        main.check_end(model, 1, -1)
        straps.check_end(model, self.rows, 1)
