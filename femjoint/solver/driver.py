"""Runs to a goal: load, break, release and reload, and say why it stopped."""

from collections.abc import Generator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from femjoint.arrays import Array
from femjoint.solver.events import WINDOW, Crossing, Gauge
from femjoint.solver.horizon import Endless
from femjoint.solver.mechanisms import is_severed
from femjoint.solver.system import Point, Section, System
from femjoint.solver.tracer import Settings, Stall, Tracer


class Goal(NamedTuple):
    kind: str  # "load", "displacement", "first-failure" or "collapse"
    targets: Sequence[float] = ()  # factors to visit, or the one displacement
    sense: float = 1.0  # of the factor, on the way to failure


class Happening(NamedTuple):
    crossing: Crossing
    factor: float
    displacement: float


class Accepted(NamedTuple):
    """A point of the path, in equilibrium."""

    point: Point
    displacement: float
    alive: Array
    happenings: list[Happening]


class Ending(NamedTuple):
    cause: str  # "goal", "first-failure", "severed", "torn", "level", "endless", "stopped", "stalled" or "interrupted"
    detail: str = ""


class _Ended(Exception):
    def __init__(self, cause: str, detail: str = "") -> None:
        self.ending = Ending(cause, detail)


Path: TypeAlias = Generator[Accepted, None, None]


def _tearing(system: System, section: Section, point: Point) -> float:
    return section.demand(system, point) - 1


class Driver:
    """Iterate over `follow()`; `ending` then says why the path ends."""

    def __init__(self, system: System, goal: Goal, settings: Settings, gauges: Sequence[Gauge] = ()) -> None:
        self.system, self.goal, self.settings = system, goal, settings
        self.gauges = [
            *(Gauge("net-section", partial(_tearing, system, s)) for s in system.sections),
            *gauges,
        ]
        self.ending = Ending("interrupted")
        self.steps = 0

    def follow(self) -> Path:
        try:
            self.tracer = Tracer(self.system, self.settings, self.gauges)
        except Stall as stall:
            self.ending = Ending("stalled", str(stall))
            return
        yield self._accepted([])
        try:
            try:
                yield from self._pursue()
                self.ending = Ending("goal")
            except Endless as endless:
                if not endless.level and self.tracer.compass.largest_factor < 1:
                    yield from self._travel("factor", self.goal.sense)
                self.ending = Ending("level" if endless.level else "endless")
        except Endless:
            self.ending = Ending("level")
        except _Ended as ended:
            self.ending = ended.ending
        except Stall as stall:
            self.ending = Ending("stalled", str(stall))

    def _pursue(self) -> Path:
        for gauge in self.gauges[len(self.system.sections) :]:
            if gauge.stops and gauge.value(self.tracer.point) >= 0:
                raise _Ended("stopped", gauge.kind)
        if self.goal.kind in ("first-failure", "collapse"):
            yield from self._travel("failure", 0.0)
        for target in self.goal.targets:
            yield from self._travel("factor" if self.goal.kind == "load" else "displacement", target)

    def _aim(self, kind: str, target: float) -> bool:
        """Point the tracer at a target. False if it is there already."""
        if kind == "failure":
            self.tracer.head_for(lambda _: -1.0, self.goal.sense, kind)
            return True

        gauge = self.system.gauge  # a closure on `self` would keep a finished run's matrices alive

        def measure(point: Point) -> float:
            return point.factor if kind == "factor" else float(gauge @ point.x)

        span = float(target - measure(self.tracer.point))
        if abs(span) <= WINDOW * abs(target):
            return False
        self.tracer.head_for(lambda point: (measure(point) - target) / span, np.sign(span), kind)
        return True

    def _travel(self, kind: str, target: float) -> Path:
        while self._aim(kind, target):
            while True:
                crossings = self._advance()
                arrived = self._has_arrived(crossings)
                has_broken = any(crossing.breaks for crossing in crossings)
                if arrived and kind == "factor":
                    self.tracer.land(-2, target)
                yield self._accepted(crossings)
                yield from self._heed_gauges(crossings)
                if has_broken:
                    yield from self._release(crossings)
                    break
                if arrived:
                    return

    def _release(self, crossings: list[Crossing]) -> Path:
        if self.goal.kind == "first-failure":
            raise _Ended("first-failure")
        tracer = self.tracer
        while True:
            if broken := [crossing.element for crossing in crossings if crossing.breaks]:
                tracer.break_elements(np.array(broken))
            crossings = self._advance()
            done = self._has_arrived(crossings) and not any(crossing.breaks for crossing in crossings)
            if done:
                tracer.land(-1, 1.0)
                if is_severed(self.system, tracer.history):
                    if self.system.is_driven_by_load:
                        tracer.land(-2, 0.0)
                    yield self._accepted(crossings)
                    raise _Ended("severed")
            accepted = self._accepted(crossings)
            if done or accepted.happenings:
                yield accepted
            yield from self._heed_gauges(crossings)
            if done:
                return

    def _heed_gauges(self, crossings: list[Crossing]) -> Path:
        fired = [c.gauge for c in crossings if c.gauge is not None and c.gauge < len(self.gauges)]
        if any(gauge < len(self.system.sections) for gauge in fired):
            if self.goal.kind == "first-failure":
                raise _Ended("first-failure")
            yield from self._spring_back()
            raise _Ended("torn")
        for gauge in fired:
            if self.gauges[gauge].stops:
                raise _Ended("stopped", self.gauges[gauge].kind)

    def _spring_back(self) -> Path:
        """The joint unloads, and the tear opens by as much, so the displacement stays."""
        tracer = self.tracer
        displacement = float(self.system.gauge @ tracer.point.x)
        tracer.watch.spent[tracer.watch.first_gauge : -1] = True
        tracer.settings = self.settings._replace(steps=2, control="auto")
        if tracer.history.held is not None:
            tracer.let_go()
        if self._aim("factor", 0.0):
            while not self._has_arrived(self._advance()):
                pass
        tracer.land(-2, 0.0)
        yield Accepted(tracer.point, displacement, tracer.history.alive, [])

    def _advance(self) -> list[Crossing]:
        self.steps += 1
        if self.steps > self.settings.max_steps:
            raise Stall(f"max_steps ({self.settings.max_steps}) was reached")
        return self.tracer.advance()

    def _has_arrived(self, crossings: list[Crossing]) -> bool:
        return any(crossing.gauge == len(self.gauges) for crossing in crossings)

    def _accepted(self, crossings: list[Crossing]) -> Accepted:
        before, point, gauge = self.tracer.previous, self.tracer.point, self.system.gauge
        factor, displacement = point.factor, float(gauge @ point.x)
        happenings = []
        if crossings:
            rise, move = factor - before.factor, displacement - float(gauge @ before.x)
            happenings = [
                Happening(
                    crossing, factor - (1 - crossing.share) * rise, displacement - (1 - crossing.share) * move
                )
                for crossing in crossings
                if crossing.kind and crossing.gauge != len(self.gauges)
            ]
        return Accepted(point, displacement, self.tracer.history.alive, happenings)
