"""Telling when nothing more will ever happen along a path."""

import numpy as np

from femjoint.arrays import Array
from femjoint.solver.events import TOGETHER, Watch
from femjoint.solver.newton import Plane
from femjoint.solver.step import Step
from femjoint.solver.system import Point


class Endless(Exception):
    def __init__(self, level: bool) -> None:
        self.level = level  # the load stays as it is, rather than rising for ever


class Horizon:
    """Both tests raise Endless. The first is quick; the second also works where rounding spoils a huge step."""

    def __init__(self, watch: Watch) -> None:
        self.watch, self.system = watch, watch.system
        self._peak = self._level = self._since = 0.0
        self._nearest: Array | None = None

    def _load(self, point: Point) -> float:
        return self.system.resultant(point.factor, point.internal)

    def look_ahead(self, step: Step, travel: float, plane: Plane, seeks_failure: bool) -> None:
        """Try one enormous step."""
        watch, start = self.watch, step.start
        far = step.correct(step.predict(1e3 * travel), plane, 25)
        if far is None or watch.gap(far).max(where=~watch.repeats, initial=-1) > TOGETHER:
            return
        here, there = self._load(start), self._load(far)
        if abs(there - here) <= 1e-6 * max(self._peak, abs(here)) + 1e3 * self.system.roundoff(far):
            if not watch.has_neared(watch.start, watch.gap(far), 1e-2) or step.history.masks is not None:
                raise Endless(level=True)
        elif seeks_failure and abs(there - here) > abs(here) and abs(far.factor) >= 1:
            # Until something has broken, the path so far may be tiny beside what it takes to break anything.
            farther = step.correct(self.system.evaluate(2 * far.x - start.x, step.history), plane, 25)
            least = 1e-9 if step.history.masks is None else 1e-4
            if farther is not None and not watch.has_neared(watch.gap(far), watch.gap(farther), least):
                raise Endless(level=False)

    def passed(self, point: Point, travel: float, has_broken: bool, may_end: bool) -> None:
        """Note an accepted point. A path ends once it has grown twentyfold with no change of load and nothing nearing."""
        load = self._load(point)
        self._peak = max(self._peak, abs(load))
        # What rattles in its holes after a fracture is never quite unloaded.
        is_spent = has_broken and max(abs(load), abs(self._level)) < 1e-2 * self._peak
        if not may_end or not (is_spent or abs(load - self._level) <= 1e-6 * self._peak):
            self._level, self._since, self._nearest = load, travel, None
        elif self._nearest is None or self.watch.has_neared(
            self._nearest, self.watch.start, 1e-3 if is_spent else 1e-6
        ):
            self._since = travel
            self._nearest = (
                self.watch.start if self._nearest is None else np.maximum(self._nearest, self.watch.start)
            )
        elif travel > 20 * self._since and self._peak > 1e3 * self.system.roundoff(point):
            raise Endless(level=True)
