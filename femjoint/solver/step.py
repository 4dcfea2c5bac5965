"""One step: choose its length, correct it, and end it on the first event."""

from typing import NamedTuple

import numpy as np

from femjoint.arrays import Array, largest
from femjoint.solver.direction import Compass, Heading
from femjoint.solver.events import BAND, WINDOW, Watch
from femjoint.solver.newton import Newton, Plane
from femjoint.solver.system import History, Point, System


class Plan(NamedTuple):
    length: float
    longest: float  # what the length would be with no event in the way
    guess: Point
    nearest: float  # the predicted distance to the nearest signal of any kind


class Trial(NamedTuple):
    length: float
    point: Point
    gap: Array


class Step:
    """Every trial is solved forward from the committed state, so searching never unloads an element."""

    def __init__(
        self, newton: Newton, compass: Compass, start: Point, history: History, heading: Heading
    ) -> None:
        self.newton, self.compass, self.start, self.history, self.heading = (
            newton,
            compass,
            start,
            history,
            heading,
        )
        self.system: System = newton.system
        self.watch: Watch = compass.watch

    def predict(self, length: float) -> Point:
        return self.system.evaluate(self.start.x + length * self.heading.rate, self.history)

    def plan(self, length: float, pace: float, cap: float, shrink: float) -> Plan:
        """Advance no goal or fracture signal by more than `pace`, and stop at the first located event."""
        watch = self.watch
        # With no path behind it the first step must settle, or it would depend on the load's size.
        slack = 0.2 if cap else 1e-9
        for _ in range(20):
            guess = self.predict(length)
            rise = watch.gap(guess) - watch.start
            speed = rise / np.maximum(-watch.start, WINDOW)
            nearest = _distance(length, largest(speed))
            paced = _distance(length * pace, largest(rise[watch.paced]))
            event = _distance(length, watch.nearest(speed))
            longest = shrink * min(paced, cap or (nearest if paced > 1e3 * nearest else paced))
            wanted = min(longest, event)
            if wanted == np.inf:
                return Plan(length, length, guess, nearest)
            if length == wanted or (event > length and abs(length - wanted) <= slack * wanted):
                break
            length = wanted
            if cap:
                guess = self.predict(length)
                break
        else:
            guess = self.predict(length)
        return Plan(length, longest if length == event else length, guess, nearest)

    def correct(self, guess: Point, plane: Plane, most: int = 60, downhill: bool = False) -> Point | None:
        if self.newton.is_balanced(guess, self.system.error(guess), 0):
            return guess
        reach = 4 * max(largest(np.abs(point.u / self.system.weights)) for point in (guess, self.start))
        return self.newton.solve(guess, self.history, plane, reach, most, downhill)

    def take(self, plan: Plan, plane: Plane, is_short: bool) -> Trial | None:
        """The end of the step, or None if it should be tried shorter."""
        watch = self.watch
        # The last two trials short of the event, and the last two beyond it.
        lows: list[Trial] = [Trial(0.0, self.start, watch.start)]
        highs: list[Trial] = []
        length, guess = plan.length, plan.guess
        for attempt in range(80):
            point = self.correct(guess, plane, downhill=self.history.held is not None)
            if point is None or (attempt == 0 and self._has_leapt(point, guess, length, is_short)):
                return None
            trial = Trial(length, point, watch.gap(point))
            worst = watch.nearest(trial.gap)
            if abs(worst) <= WINDOW or (worst < 0 and not highs and length >= plan.longest):
                return trial
            near, far = (highs, lows) if worst > 0 else (lows, highs)
            near[:] = [*near[-1:], trial]
            if not highs:
                length = self._root(lows[0], trial, watch.to_land)
                length = min(length, plan.longest) if length > trial.length else plan.longest
                # Extrapolating a tiny step far would magnify its noise.
                is_far = length - trial.length > 10 * (trial.length - lows[0].length)
                guess = self.predict(length) if is_far else self._between(lows[0], trial, length)
                continue
            low, high = lows[-1], highs[-1]
            is_level = (
                attempt > 6 and len(highs) == 2 and watch.nearest(highs[0].gap) == watch.nearest(high.gap)
            )
            is_level = is_level and not (high.gap > WINDOW)[~watch.repeats].any()
            if is_level or high.length - low.length <= 1e-11 * max(high.length, plan.longest):
                # Two points far apart at one length: the path doubles back, and `high` is beyond its corner.
                apart = self.compass.metric.length(high.point.x - low.point.x)
                if (
                    self.system.softens
                    and not is_level
                    and low.length > 0.01 * length
                    and apart > 1e-6 * length
                ):
                    return low
                # A signal that jumps may pass, unless something would be left beyond its strength.
                return high if high.gap.max(initial=-1, where=watch.limits) <= 1e-6 else None
            # The path has a corner at the event, so a secant from one side beats one across it.
            for ends in (near, far, [low, high]):
                length = (
                    self._root(ends[0], ends[1], watch.to_land & (high.gap > 0))
                    if len(ends) == 2 and (attempt < 8 or attempt % 2)
                    else np.nan
                )
                if low.length < length < high.length:
                    break
            else:
                length = 0.5 * (low.length + high.length)
            if not abs(length - ends[1].length) < 5 * abs(ends[1].length - ends[0].length):
                ends = [low, high]
            guess = self._between(ends[0], ends[1], length)
        return None

    def pass_corners(self, end: Trial) -> None:
        """Give a point that lies on a corner the tangent beyond it."""
        watch, point = self.watch, end.point
        if watch.nearest(end.gap) < -WINDOW:
            return
        rise = (end.gap - watch.start)[(np.abs(end.gap) <= BAND) & ~watch.limits]
        if (rise > 0).any():
            farther = min(2 * BAND / rise[rise > 0].min(), 10)
            point.tangent = self.system.evaluate(
                point.x + farther * (point.x - self.start.x), self.history
            ).tangent

    def _root(self, a: Trial, b: Trial, among: Array) -> float:
        """Where the first of some signals reaches zero, by the secant through two trials."""
        slope = (b.gap - a.gap) * np.sign(b.length - a.length)
        rising = np.flatnonzero((slope > 1e-13) & among)
        if len(rising) == 0:
            return np.inf
        return float(b.length - (b.gap[rising] / slope[rising]).max() * abs(b.length - a.length))

    def _between(self, a: Trial, b: Trial, length: float) -> Point:
        share = (length - a.length) / (b.length - a.length)
        return self.system.evaluate(a.point.x + share * (b.point.x - a.point.x), self.history)

    def _has_leapt(self, point: Point, guess: Point, length: float, is_short: bool) -> bool:
        """Whether the corrector may have jumped to another branch. Only softening makes more than one."""
        if not self.system.softens or point is guess:
            return False
        metric = self.compass.metric
        off = metric.length(point.x - guess.x) / length
        if self.history.held is not None:
            return off > 10
        if self.heading.stable and (is_short or length < 1e-3 * metric.length(point.x)):
            # A corner right at the start stays as far off however short the step. With no load, nothing can snap.
            return off > 10 and abs(point.factor - self.start.factor) > 1e-3 * self._usual_factor(point)
        # Near a peak a long step can be nearly straight by its length, yet far off in load.
        return off > 0.3 or (
            off > 0.01 and abs(point.factor - guess.factor) > 0.05 * self._usual_factor(point)
        )

    def _usual_factor(self, point: Point) -> float:
        """The factor so far, or the one that this much deformation would take if it were elastic."""
        metric = self.compass.metric
        return max(
            self.compass.largest_factor,
            abs(point.factor),
            1e-3 * metric.length(point.x) / metric.per_factor**0.5,
        )

    def load_rate(self, point: Point, rate: Array) -> float:
        """How fast the load rises along `rate`; about 1 on an elastic path."""
        system, metric = self.system, self.compass.metric
        if system.is_driven_by_load:
            return float(rate[-2] * np.sqrt(metric.per_factor))
        push = system.times(point.tangent, system.displacements(rate)) @ system.imposed
        return float(push / metric.elastic_work * np.sqrt(metric.per_factor))

    def find_turn(self, end: Trial, plane: Plane) -> Trial | None:
        """The smooth limit point inside this step; `end` if there is none; None if the step is too long to tell."""
        normal = self.compass.metric.normal(self.heading.rate)

        def rate_at(point: Point) -> float:
            rate = self.compass.loading(point.tangent).rate
            return self.load_rate(point, rate) * float(np.sign(normal @ rate))

        def solve_at(a: Trial, b: Trial, length: float) -> Trial | None:
            point = self.correct(self._between(a, b, length), plane)
            return None if point is None else Trial(length, point, self.watch.gap(point))

        low, first = Trial(0.0, self.start, self.watch.start), self.load_rate(self.start, self.heading.rate)
        high: Trial | None = end
        if self.watch.nearest(end.gap) >= -WINDOW:
            # The tangent at a corner belongs to the path beyond it.
            high = solve_at(low, end, end.length * (1 - 1e-4))
        if high is None or abs(first) < 1e-7 or rate_at(high.point) * np.sign(first) > -1e-7:
            return end
        while high.length - low.length > 1e-6 * end.length:
            middle = solve_at(low, high, 0.5 * (low.length + high.length))
            if middle is None:
                return None
            low, high = (middle, high) if rate_at(middle.point) * first > 0 else (low, middle)
        return high._replace()  # never `end` itself, even if the turn is there


def _distance(length: float, speed: float) -> float:
    return float(length / speed) if speed > 1e-100 else np.inf
