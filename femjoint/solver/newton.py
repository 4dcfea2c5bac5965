"""Newton–Raphson with a line search, on a plane that the step control has chosen."""

import math
from typing import NamedTuple

import numpy as np

from femjoint.arrays import Array, largest
from femjoint.solver.linear import SingularError
from femjoint.solver.system import History, Point, System

TOLERANCE = 1e-10


class Plane(NamedTuple):
    """Corrections stay at right angles to `normal`. Without one, the factor is held.

    When `has_energy`, equilibrium on the plane is a stationary point of the step's energy, and the line
    search can follow that downhill through any gap or plateau.
    """

    normal: Array | None
    has_energy: bool = True


class Newton:
    def __init__(self, system: System) -> None:
        self.system = system
        self.largest_force = 0.0  # keeps the test meaningful when the load passes through zero
        self.has_borne = False
        self._load = float(np.abs(system.weights * system.load).max())

    def is_balanced(self, point: Point, error: float, corrections: int) -> bool:
        # Where the answer is not unique, as in open holes at no load, the last digits come slowly.
        tolerance = TOLERANCE if corrections < 15 else 100 * TOLERANCE
        if error <= tolerance * max(abs(point.x[-2]) * self._load, self.largest_force):
            return True
        if corrections == 0:
            return error == 0
        scale = max(self.system.force_scale(point), self.system.preload)
        if error <= tolerance * scale or error <= 4 * self.system.roundoff(point):
            return True
        # Until something bears there is no force to compare with.
        elastic = self.system.elastic_force(point)
        if self.has_borne and error > 1e-7 * self.largest_force:
            return False
        if scale < 1e-7 * elastic and corrections > 2:
            return error <= 1e-9 * elastic
        return max(scale, self.largest_force) < 1e-4 * elastic and error <= 1e-2 * tolerance * elastic

    def solve(
        self,
        point: Point,
        history: History,
        plane: Plane,
        reach: float,
        most: int = 60,
        downhill: bool = False,
    ) -> Point | None:
        """Equilibrium from a guess that lies on the plane, or None. `reach` bounds one correction."""
        best, improved = np.inf, 0
        for count in range(most):
            error = self.system.error(point)
            if not math.isfinite(error):
                return None
            if self.is_balanced(point, error, count):
                return point
            if error < 0.8 * best:
                best, improved = error, count
            elif count - improved > most // 4:
                return None
            try:
                tangent = point.tangent
                if count >= 4 and count % 2 == 0:
                    # Levenberg's damping, for parts that rattle in their holes while the rest converges.
                    damping = min(error / (self.system.elastic_force(point) or np.inf), 1e-3)
                    tangent = tangent + damping * self.system.reference
                change = self._correction(point, plane, tangent)
                # Where the tangent points uphill, blend in elastic stiffness until it does not.
                blend = 1e-4
                while downhill and change[:-2] @ point.residual <= 0 and blend < 1e4:
                    change = self._correction(point, plane, point.tangent + blend * self.system.reference)
                    blend *= 4
            except SingularError:
                return None
            size = largest(np.abs(change[:-2] / self.system.free_weights))
            if not math.isfinite(size + change[-2]):
                return None
            if size > reach > 0:
                change *= reach / size
            slope = float(change[:-2] @ point.residual)
            if plane.has_energy and slope > 0:
                # A loose search is cheap but can cycle between two corners.
                point = self._search_energy(point, history, change, slope, 0.3 if count < 3 else 0.01)
            else:
                point = self._search_residual(point, history, change, error)
        return None

    def _correction(self, point: Point, plane: Plane, tangent: Array) -> Array:
        change = np.zeros(len(point.x))
        change[:-2] = self.system.factorise(tangent).solve(point.residual)
        if plane.normal is not None:
            per_factor, normal = self.system.per_factor(tangent), plane.normal[:-2]
            rate = normal @ per_factor + plane.normal[-2]
            if rate == 0:
                raise SingularError
            # Twice, since near a mechanism the two terms are huge and nearly cancel.
            for _ in range(2):
                extra = -(plane.normal @ change) / rate
                change[:-2] += extra * per_factor
                change[-2] += extra
        return change

    def _search_energy(
        self, start: Point, history: History, change: Array, slope: float, slack: float
    ) -> Point:
        """Go along `change` until the energy stops falling."""
        move = change[:-2]
        low, high, at_low, at_high, length = 0.0, 1.0, slope, 0.0, 1.0
        for attempt in range(30):
            point = self.system.evaluate(start.x + length * change, history)
            here = float(move @ point.residual)
            if here >= -slack * slope and (attempt == 0 or here <= slack * slope):
                break
            if self.is_balanced(point, self.system.error(point), 1):
                break
            if here > 0:
                low, at_low = length, here
            else:
                high, at_high = length, here
            # The local slope finds a wall in one go; the bracket guards it.
            u = self.system.displacements(change)
            curvature = float(move @ self.system.times(point.tangent, u)[: self.system.free])
            length = length + here / curvature if curvature > 0 else np.nan
            if not low < length < high or attempt % 3 == 2:
                share = at_low / (at_low - at_high) if math.isfinite(at_high) else 0.0
                length = low + (high - low) * min(max(share, 0.2), 0.8)
        return point

    def _search_residual(self, start: Point, history: History, change: Array, error: float) -> Point:
        full = self.system.evaluate(start.x + change, history)
        point, length = full, 1.0
        while not self.system.error(point) < error:
            length /= 3
            if length < 0.01:
                return full  # across a corner the residual may have to rise before it falls
            point = self.system.evaluate(start.x + length * change, history)
        return point
