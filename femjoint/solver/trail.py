"""Telling when a path has lost its way: a reversible law that softens lets it run back along itself."""

import numpy as np

from femjoint.solver.system import Point, System


class Trail:
    """One stretch of path, on which the load sets out in `sense`."""

    def __init__(self, system: System, start: Point, sense: float) -> None:
        self._gauge = system.gauge * sense
        self._farthest = float(self._gauge @ start.x)
        self._least = min(self._farthest, 0.0)
        self._visited = np.zeros((0, 3))
        self.is_lost = False

    def passed(self, point: Point, travel: float, is_stable: bool) -> None:
        """Note an accepted point. The way is lost on coming round again, or back behind the origin."""
        displacement = float(self._gauge @ point.x)
        self._farthest, self.is_lost = max(self._farthest, displacement), False
        if not is_stable:
            here = np.array([displacement, point.factor, travel])
            is_same = (np.abs(self._visited - here)[:, :2] <= 1e-6 * np.abs(here[:2])).all(axis=1)
            has_come_round = (is_same & (self._visited[:, 2] < 0.999 * travel)).any()
            self.is_lost = bool(has_come_round) or displacement < self._least - 1e-3 * abs(self._farthest)
            self._visited = np.vstack([self._visited[-1000:], here])

    def behind(self, point: Point) -> float:
        """How far the displacement has fallen back from its farthest."""
        return self._farthest - float(self._gauge @ point.x)
