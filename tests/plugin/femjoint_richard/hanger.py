"""A joint type with an element, an event and a figure of its own: fasteners at the end of a wire that stiffens."""

from typing import ClassVar

import numpy as np

from femjoint import Element
from femjoint.extend import Count, Figure, Joint, Length, NamedLaw, Response, Signal, Stiffness


class Wire(Element):
    """F = k e (1 + (e / taut)²)."""

    k: Stiffness
    taut: Length

    kind: ClassVar[str] = "wire"

    def kinematics(self):
        return np.tile([[-1.0, 1.0]], (len(self.xy), 1, 1))

    def stiffness(self):
        return self.k[:, None, None]

    def start(self):
        return 0 * self.k

    def respond(self, deformation, state):
        ratio = deformation[:, 0] / self.taut
        force, slope = self.k * deformation[:, 0] * (1 + ratio**2), self.k * (1 + 3 * ratio**2)
        return Response(force[:, None], slope[:, None, None], ratio)

    def signals(self, state):
        return [Signal("taut", state - 1, once=True)]

    def read(self, deformation, force, state):
        return {"force": force[:, 0]}


class Hanger(Joint):
    table: ClassVar[str] = "hanger"

    fasteners: Count
    law: NamedLaw
    k: Stiffness
    taut: Length

    def build(self, model):
        for node in ("roof", "eye", "hook"):
            model.node(node, 0)
        model.add("wire", ("roof", "eye"), Wire(self.k, self.taut))
        for i in range(self.fasteners):
            model.spring(f"f{i + 1}", ("eye", "hook"), self.law)
        model.support("roof")
        model.load("hook", x=1)
        model.reports.append(report)


def report(result, findings):
    findings.figures["sag"] = Figure("Sag", result.peak.movement("eye")["x"], "length")
