"""Which way the path leaves an accepted point."""

import math
from typing import NamedTuple

import numpy as np

from femjoint.arrays import Array
from femjoint.solver.events import Watch
from femjoint.solver.linear import SingularError
from femjoint.solver.system import History, Point, System


class Metric:
    """Arc length: the root of an elastic energy, so it does not depend on units or on the load's size.

    It counts the deformations of the nonlinear elements, where the path turns, and the factor.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        x = np.append(system.per_factor(system.reference), [1, 0])
        u = system.displacements(x)
        self.elastic_work = max(abs(float(u @ system.times(system.reference, u))), 1e-200)
        self.per_factor = max(float(system.diagonal @ system.deform(x) ** 2), 1e-6 * self.elastic_work)
        self.per_release = 0.0

    def length(self, change: Array) -> float:
        square = self.system.diagonal @ self.system.deform(change) ** 2
        return math.sqrt(square + self.per_factor * change[-2] ** 2 + self.per_release * change[-1] ** 2)

    def normal(self, change: Array) -> Array:
        """The vector whose product with another change is their inner product."""
        system = self.system
        pull = system.spread(system.diagonal * system.deform(change))
        return np.append(pull[: system.free], [pull @ system.imposed + self.per_factor * change[-2], 0])


class Heading(NamedTuple):
    """The change of `x` for a unit of arc length."""

    rate: Array
    stable: bool


class Compass:
    def __init__(self, system: System, watch: Watch) -> None:
        self.system, self.watch, self.metric = system, watch, Metric(system)
        self.largest_factor = 0.0
        self._last: tuple[Array, Heading] | None = None

    def loading(self, tangent: Array) -> Heading:
        """The tangent to the path, pointed so that the factor rises."""
        per_factor = self.system.per_factor(tangent)
        if self._last is None or self._last[0] is not per_factor:
            rate = np.concatenate([per_factor, [1, 0]])
            self._last = (
                per_factor,
                Heading(rate / self.metric.length(rate), self.system.factorise(tangent).stable),
            )
        return self._last[1]

    def releasing(self, tangent: Array, held: Array) -> Heading:
        """The tangent while broken elements let go and the displacement is held."""
        system = self.system
        factor = system.factorise(tangent)
        rate = np.append(factor.solve(system.spread(held)[: system.free]), [0, 1])
        if system.is_driven_by_load:
            loading = np.append(system.per_factor(tangent), [1, 0])
            for _ in range(2):
                rate -= loading * (system.gauge @ rate) / (system.gauge @ loading)
        return Heading(rate / self.metric.length(rate), factor.stable)

    def onward(
        self, point: Point, history: History, sense: float, before: Array | None, probe: float
    ) -> Heading | None:
        """The way on in a model that can soften, or None if no direction agrees with the state it causes.

        While the model is stable the load moves in `sense`. When it is not, the corner just passed must
        go on being passed; failing that the path keeps its direction; failing that the load falls, as
        the determinant's change of sign asks. Elastic unloading is stable with a falling load, so it is
        never chosen.
        """
        rules = (
            ["corner"] * bool(len(self.watch.rising))
            + ["as before"] * (before is not None)
            + ["falling", "rising"]
        )
        for rule in rules:
            tangent, tried, is_stable = point.tangent, None, True
            for _ in range(12):
                try:
                    rate, stable = self.loading(tangent)
                except SingularError:
                    break
                rate = rate * (
                    sense if stable else self._sign(rule, rate, point, history, sense, before, probe)
                )
                if tried is not None and self.metric.length(rate - tried) < 0.05:
                    return Heading(rate, stable)
                ahead = self.system.evaluate(point.x + probe * rate, history).tangent
                if self.system.is_near(ahead, tangent):
                    return Heading(rate, stable)
                tangent, tried, is_stable = ahead, rate, is_stable and stable
            if is_stable and tried is not None:
                # Only gaps flicker, and the line search on the energy sorts those out.
                return Heading(tried, True)
        return None

    def _sign(
        self,
        rule: str,
        rate: Array,
        point: Point,
        history: History,
        sense: float,
        before: Array | None,
        probe: float,
    ) -> float:
        if rule == "corner":
            watch = self.watch
            ahead, behind = (self.system.evaluate(point.x + way * probe * rate, history) for way in (1, -1))
            agreement = watch.rising_sense @ (watch.values(ahead) - watch.values(behind))[watch.rising]
        elif rule == "as before" and before is not None:
            agreement = self.metric.normal(before) @ rate
        else:
            agreement = sense if rule == "rising" else -sense
        return 1.0 if agreement >= 0 else -1.0
