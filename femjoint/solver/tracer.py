"""Advances along the path one accepted step at a time. Only here is anything committed."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from femjoint.arrays import Array
from femjoint.solver.direction import Compass, Heading
from femjoint.solver.events import Crossing, Gauge, Watch
from femjoint.solver.horizon import Horizon
from femjoint.solver.linear import SingularError
from femjoint.solver.newton import Newton, Plane
from femjoint.solver.step import Step
from femjoint.solver.system import Point, System
from femjoint.solver.trail import Trail

Control = Literal["auto", "load", "displacement", "arc-length"]
# How far ahead to probe for the way on, as parts of the path so far.
_NEAR, _FAR = 1e-6, 3e-4


class Settings(NamedTuple):
    control: Control = "auto"
    steps: int = 40
    max_steps: int = 100_000
    locate_all: bool | None = None


class Stall(Exception):
    """No equilibrium could be found beyond the last accepted point."""


class Tracer:
    def __init__(self, system: System, settings: Settings, gauges: Sequence[Gauge]) -> None:
        self.system, self.settings = system, settings
        self.newton, self.history = Newton(system), system.start()
        point = self.newton.solve(
            system.evaluate(np.zeros(system.free + 2), self.history), self.history, Plane(None), 0.0, 200
        )
        if point is None:
            raise Stall("the preloaded model has no equilibrium before it is loaded")
        self.point = self.previous = self._strongest = point
        self.history = self.history._replace(states=point.states)
        self.watch = Watch(system, point, gauges, settings.locate_all)
        self.compass = Compass(system, self.watch)
        self.travel, self._horizon = 0.0, Horizon(self.watch)
        self._trail = Trail(system, point, 1.0)
        self.has_branched = False
        self._length = float(np.sqrt(self.compass.metric.per_factor))
        self._shrink, self._sense, self._trend = 1.0, 1.0, 0.0
        self._before: Array | None = None
        self._is_turning = False
        self._kind, self._looked_at = "", 0.0
        self._slack_steps, self._was_cut_short = 0, False

    def head_for(self, goal: Callable[[Point], float], sense: float, kind: str) -> None:
        """Begin a stretch of path that ends where `goal` reaches zero, with the load moving in `sense`."""
        self.watch.aim_at(goal, self.point)
        self._kind, self._looked_at = kind, self.travel
        self._sense, self._before, self._trend, self._shrink = sense, None, 0.0, 1.0
        self._is_turning, self._trail = self.travel > 0, Trail(self.system, self.point, sense)

    def break_elements(self, elements: Array) -> None:
        """Take elements out. Their forces stay on as loads, for the next stretch to release."""
        x, history = self.point.x.copy(), self.system.without(self.history, elements, self.point.force)
        assert history.held is not None
        x[-1] = 0
        self.history, self.point = history, self.system.evaluate(x, history)
        self.watch.forget(elements, self.point)
        energy = float(history.held**2 @ (1 / np.maximum(self.system.diagonal, 1e-200)))
        # A fastener that has softened to nothing releases nothing, but its release still needs a length.
        self.compass.metric.per_release = max(energy, (1e-4 * self.travel) ** 2, 1e-200)
        self.head_for(lambda point: point.x[-1] - 1, 1.0, "release")

    def land(self, index: int, value: float) -> None:
        """Make the factor (-2) or the part released (-1) exact, after a step has ended within rounding of it."""
        x = self.point.x.copy()
        x[index] = value
        plane = self._holding() if index == -1 else Plane(None)
        reach = 1e-6 * np.abs(self.point.u / self.system.weights).max()
        guess = self.system.evaluate(x, self.history)
        self.point = self.newton.solve(guess, self.history, plane, reach, 8) or guess
        if index == -1:
            self.history = self.history._replace(held=None)
            self.point.x[-1] = 0

    def let_go(self) -> None:
        """Drop the load, and with it what broken elements have not yet released, in one step."""
        x, history = self.point.x.copy(), self.history._replace(held=None)
        x[-2:] = 0
        reach = np.abs(self.point.u / self.system.weights).max()
        point = self.newton.solve(self.system.evaluate(x, history), history, Plane(None), reach, 500, True)
        if point is None:
            raise Stall("no equilibrium was found after the plate tore")
        self.history = history
        self._commit(point)

    def advance(self) -> list[Crossing]:
        """Take one step and commit it."""
        self._horizon.passed(
            self.point, self.travel, self.history.masks is not None, self._kind in ("factor", "failure")
        )
        # Parts that rattle in their holes at no load could be followed for ever, to no purpose.
        is_slack = abs(self.point.factor) * self.compass.metric.per_factor**0.5 <= 1e-6 * self.travel
        self._slack_steps = (self._slack_steps + self._was_cut_short) * is_slack
        self.watch.hurry(self._kind == "release" or self._slack_steps > 12, self.point)
        try:
            if self._trail.is_lost:
                return self._snap(self._trail.behind(self.point))
            # A corner that no signal marks may turn the path back. Looking farther ahead sees past it.
            for reach in (_NEAR, _FAR) if self.system.softens else (_NEAR,):
                if (crossings := self._advance(reach)) is not None:
                    return crossings
                self._shrink, self._before = 1.0, None
            return self._snap()
        except SingularError:
            raise Stall("the tangent stiffness is singular") from None

    def _advance(self, reach: float) -> list[Crossing] | None:
        releasing = self.history.held is not None
        heading = self._heading(reach)
        if heading is None:
            return None
        step = Step(self.newton, self.compass, self.point, self.history, heading)
        may_turn = self.system.softens and not releasing
        turns = self._note_trend(step) if may_turn else []
        pace = (8 if releasing else 1) / self.settings.steps
        cap = np.inf if releasing else self.travel
        while self._shrink > 1e-7:
            plan = step.plan(self._length, pace, cap, self._shrink)
            is_idle = plan.nearest > 1e6 * (self.travel or plan.length)
            if self.travel > (64 if self.history.masks is None else 2) * self._looked_at:
                is_idle, self._looked_at = is_idle or self._looked_at > 0, self.travel
            # What is left after a fracture may hold only until it is loaded, as faces in contact do.
            is_idle |= self._before is None and self.history.masks is not None and self._is_unloaded()
            if is_idle and self._kind in ("factor", "failure"):
                self._horizon.look_ahead(
                    step, self.travel or plan.length, self._holding(), self._kind == "failure"
                )
            for plane in self._planes(heading):
                end = trial = step.take(plan, plane, is_short=self._shrink < 0.01)
                if end is not None and may_turn:
                    trial = step.find_turn(end, plane)
                if trial is not None:
                    break
            else:
                self._shrink *= 0.4 * min(1.0, max(plan.length / plan.longest, 0.05))
                continue
            if trial is not end:
                self._trend = -self._trend
                turns.append(Crossing("limit-point", None, None, 1.0))
            step.pass_corners(trial)
            self._was_cut_short = trial.length < 0.5 * min(plan.longest, cap)
            self._length, self._before = plan.longest, heading.rate
            self._shrink = min(1.0, 2 * self._shrink)
            # The next heading is found by probing ahead. If that sees past a corner, the corner must count as reached.
            ahead = 2 * self._probe(_NEAR) / trial.length if may_turn else 0.0
            crossings = turns + self._commit(trial.point, ahead)
            if may_turn:
                self._trail.passed(self.point, self.travel, heading.stable)
            return sorted(crossings, key=lambda crossing: crossing.share)
        return None

    def _commit(self, point: Point, ahead: float = 0.0) -> list[Crossing]:
        length, force = self.compass.metric.length(point.x - self.point.x), self.system.force_scale(point)
        if length > 0.5 * self.travel and self._has_run_away(point):
            raise Stall("the joint moves so far that rounding would swamp its forces")
        if force > self.newton.largest_force:
            self.newton.largest_force, self._strongest = force, point
            self.newton.has_borne = self.newton.has_borne or force > 1e-4 * self.system.elastic_force(point)
        self.travel += length
        self.previous, self.point = self.point, point
        self.history = self.history._replace(states=point.states)
        self.compass.largest_factor = max(self.compass.largest_factor, abs(point.factor))
        return self.watch.accept(point, ahead)

    def _has_run_away(self, point: Point) -> bool:
        roundoff, force = self.system.roundoff, self.newton.largest_force
        return roundoff(point) > 1e-4 * force > 1e3 * roundoff(self._strongest)

    def _probe(self, reach: float) -> float:
        near = min(self.travel, 100 * self._length) if reach == _NEAR else self.travel
        return reach * (near or 1e-3 * self._length)

    def _heading(self, reach: float) -> Heading | None:
        compass, held, probe = self.compass, self.history.held, self._probe(reach)

        def along(tangent: Array) -> Heading:
            if held is not None:
                return compass.releasing(tangent, held)
            rate, stable = compass.loading(tangent)
            return Heading(rate if self._sense > 0 else -rate, stable)

        heading: Heading | None
        if self.system.softens and held is None:
            heading = compass.onward(self.point, self.history, self._sense, self._before, probe)
        else:
            heading = along(self.point.tangent)
        if heading is not None and (self._is_turning or (self.system.softens and held is not None)):
            # The committed tangent is that of loading; find which elements unload or stick instead.
            tangent = self.point.tangent
            for _ in range(3):
                ahead = self.system.evaluate(self.point.x + probe * heading.rate, self.history)
                if (held is None and self.system.softens) or self.system.is_near(ahead.tangent, tangent):
                    break
                tangent = ahead.tangent
                heading = along(tangent)
            self.watch.rearm(self.point, ahead)
            self._is_turning = False
        return heading

    def _is_unloaded(self) -> bool:
        return self.system.force_scale(self.point) <= 1e-7 * self.newton.largest_force

    def _note_trend(self, step: Step) -> list[Crossing]:
        """A limit point at the corner where this step starts."""
        rate = step.load_rate(self.point, step.heading.rate)
        if abs(rate) < 1e-5:
            return []
        turned, self._trend = rate * self._trend < 0, float(np.sign(rate))
        if (
            not step.heading.stable
            and rate * self._sense > 0
            and abs(self.point.factor) >= self.compass.largest_factor
        ):
            self.has_branched = self.has_branched or self.system.is_driven_by_load
        return [Crossing("limit-point", None, None, 0.0)] if turned else []

    def _holding(self) -> Plane:
        return Plane(self.system.gauge if self.system.is_driven_by_load else None)

    def _planes(self, heading: Heading) -> list[Plane]:
        """The constraints to try, best first."""
        system, control = self.system, self.settings.control
        if self.history.held is not None:
            return [self._holding()]
        if control in ("load", "displacement"):
            moving = heading.rate[-2] if control == "load" else system.gauge @ heading.rate
            if moving * self._sense <= 0:
                turn = "a limit point" if control == "load" else "a snap-back"
                raise Stall(f'{control} control cannot pass {turn}; use control = "auto"')
            return [Plane(None) if control == "load" else self._holding()]
        is_stiff = abs(heading.rate[-2]) * self.compass.metric.per_factor**0.5 > 1e-6
        by_energy = Plane(None) if system.is_imposed and is_stiff else self._holding()
        if control == "auto" and heading.stable and not system.softens:
            return [by_energy]
        arc = Plane(self.compass.metric.normal(heading.rate), False)
        if not heading.stable:
            return [arc]
        return [arc, by_energy] if control == "arc-length" else [by_energy, arc]

    def _snap(self, behind: float = 0.0) -> list[Crossing]:
        """Where no path continues, jump to the next stable state, as a joint in a stiff machine would.

        The jump first makes up the displacement `behind`.
        """
        system, x = self.system, self.point.x.copy()
        self._trail.is_lost = False
        if self.history.held is None:
            rate = self.compass.loading(system.reference).rate
            x += self._sense * (1e-4 * self.travel + behind / (system.gauge @ rate)) * rate
        else:
            x[-1] = min(1.0, x[-1] + 1e-3)
        start, watch = self.point, self.watch
        # Without softening there is only one state to find, so this is a step whose events are not located.
        crossings = [Crossing("snap", None, None, 0.0)] * system.softens
        self._before, self._shrink, self._trend = None, 1.0, 0.0

        def breaks(point: Point) -> bool:
            return bool(watch.gap(point).max(initial=-1, where=watch.breaks) > 0)

        while True:
            step = Step(self.newton, self.compass, self.point, self.history, Heading(x, True))
            target = step.correct(system.evaluate(x, self.history), self._holding(), 500, downhill=True)
            if target is None and self.history.held is not None and x[-1] < 1:
                x[-1] = 1.0  # what is left may be unable to bear the force not yet released
                continue
            if target is None:
                self.point = start
                raise Stall("no equilibrium was found beyond this point, even with a very short step")
            if not breaks(target):
                crossings += self._commit(target)
                self.previous = start
                return crossings
            # Something breaks in flight: find where, take it out, and fall on from there.
            for _ in range(45):
                middle = system.evaluate(0.5 * (x + target.x), self.history)
                x, target = (x, middle) if breaks(middle) else (middle.x, target)
            crossings += [crossing._replace(share=0.0) for crossing in self._commit(target)]
            broken = np.array([crossing.element for crossing in crossings if crossing.breaks])
            self.history = system.without(self.history, broken, self.history.held)
            watch.forget(broken, target)
