"""A beam in the plane: elastic or yielding, with small or large rotations."""

from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from femjoint.arrays import Array, Response, Signal
from femjoint.elements.corotation import corotate
from femjoint.elements.element import Condition, Element
from femjoint.errors import InputError, brief
from femjoint.laws import Linear, Section
from femjoint.laws.section import GAUSS
from femjoint.laws.unloading import Stretched, has_yielded
from femjoint.units import LineLoad, Position, read

# Bending shortens the chord by half of this, times the end rotations twice, times the length.
_BOWING = np.array([[0, 0, 0], [0, 4, -1], [0, -1, 4]]) / 30


class Bent(NamedTuple):
    fibres: Stretched
    basic: Array  # the axial force and the two end moments


class Beam(Element):
    """`offsets` are rigid arms from each node to the beam's end. `load` is force per length, in x and y.

    Its basic deformations are its stretch and the rotation of each end from the chord.
    """

    section: Section
    large_rotation: bool = False
    offsets: tuple[tuple[float, float], tuple[float, float]] = ((0.0, 0.0), (0.0, 0.0))
    load: tuple[float, float] = (0.0, 0.0)

    kind: ClassVar[str] = "beam"

    def check(self) -> None:
        if not isinstance(self.section, Section):
            raise InputError(f"section must be a Section, not {brief(self.section)}")
        if np.shape(self.offsets) != (2, 2) or np.shape(self.load) != (2,):
            raise InputError("offsets needs an [x, y] for each end, and load one [x, y]")
        offsets = tuple(tuple(read(Position, "offsets", part) for part in arm) for arm in self.offsets)
        object.__setattr__(self, "offsets", offsets)
        object.__setattr__(self, "load", tuple(read(LineLoad, "load", part) for part in self.load))

    def directions(self) -> tuple[str, ...]:
        return "x", "y", "rz"

    @cached_property
    def _arms(self) -> Array:
        return np.asarray(np.asarray(self.offsets) @ np.array([1, 1j]))

    @cached_property
    def _chord(self) -> Array:
        ends = self.xy @ np.array([1, 1j]) + self._arms
        return np.asarray(ends[:, 1] - ends[:, 0])

    @cached_property
    def _length(self) -> Array:
        return np.asarray(np.abs(self._chord))

    def faults(self) -> list[tuple[Array, str]]:
        if self.xy.shape[2] == 1:
            return [(np.ones(len(self.xy), bool), "needs nodes with two coordinates")]
        return [(self._length == 0, "has no length")]

    @cached_property
    def _at_rest(self) -> Array:
        """Basic deformations from (relative x, relative y, rotation 1, rotation 2), for small movements."""
        return corotate(self._chord, self._arms, np.zeros((len(self.xy), 4))).rates

    def kinematics(self) -> Array:
        relative = np.array(
            [[-1, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 0], [0, 0, 0, 0, 0, 1.0]]
        )
        return np.tile(relative, (len(self.xy), 1, 1)) if self.large_rotation else self._at_rest @ relative

    @cached_property
    def shapes(self) -> tuple[Array, Array]:
        """Strain and curvature at two Gauss points from the basic deformations, (2, 3, points, n); and the
        stiffness that shear adds, (n, 3, 3). The shapes are the exact ones of an elastic Timoshenko beam."""
        length, shear = self._length, self.section.GA
        softness = 0 * length if shear is None else 12 * self.section.stiffness[1, 1, 0] / (shear * length**2)
        shape = np.zeros((2, 3, 2, len(length)))
        shape[0, 0] = 1 / length
        shape[1, 1] = (6 * GAUSS[:, None] - 4 - softness) / (length * (1 + softness))
        shape[1, 2] = (6 * GAUSS[:, None] - 2 + softness) / (length * (1 + softness))
        in_shear = (0 if shear is None else shear) * length * (0.5 * softness / (1 + softness)) ** 2
        return shape, in_shear[:, None, None] * np.outer([0, 1, 1], [0, 1, 1])

    def _integrate(self, tangent: Array) -> Array:
        shape, in_shear = self.shapes
        bending = np.einsum(
            "aipn,abpn,bjpn->nij", shape, np.broadcast_to(tangent, (2, 2, *shape.shape[2:])), shape
        )
        return np.asarray(0.5 * self._length[:, None, None] * bending + in_shear)

    @cached_property
    def _elastic(self) -> Array:
        return self._integrate(self.section.stiffness)

    def stiffness(self) -> Array:
        return (
            self._at_rest.transpose(0, 2, 1) @ self._elastic @ self._at_rest
            if self.large_rotation
            else self._elastic
        )

    def start(self) -> Bent:
        return Bent(self.section.start(len(GAUSS)), np.zeros((len(self.xy), 3)))

    def _basic(self, deformation: Array, state: Bent) -> tuple[Array, Array, Bent]:
        if type(self.section.law) is Linear:
            force = np.einsum("nij,nj->ni", self._elastic, deformation)
            return force, self._elastic, Bent(state.fibres, force)
        shape, in_shear = self.shapes
        strain, curvature = np.einsum("aipn,ni->apn", shape, deformation)
        resultants, tangent, fibres = self.section.respond(strain, curvature, state.fibres)
        force = 0.5 * self._length[:, None] * np.einsum("aipn,apn->ni", shape, resultants)
        force += np.einsum("nij,nj->ni", in_shear, deformation)
        return force, self._integrate(tangent), Bent(fibres, force)

    def respond(self, deformation: Array, state: Bent) -> Response:
        if not self.large_rotation:
            return Response(*self._basic(deformation, state))
        frame = corotate(self._chord, self._arms, deformation)
        bowing = self._length[:, None] * (frame.basic @ _BOWING)
        bowed = frame.basic.copy()
        bowed[:, 0] += 0.5 * (bowing * frame.basic).sum(axis=1)
        force, tangent, trial = self._basic(bowed, state)
        chain = np.tile(np.eye(3), (len(force), 1, 1))
        chain[:, 0] += bowing
        tangent = (
            chain.transpose(0, 2, 1) @ tangent @ chain + (force[:, 0] * self._length)[:, None, None] * _BOWING
        )
        force = force + force[:, :1] * bowing
        tangent = frame.rates.transpose(0, 2, 1) @ tangent @ frame.rates + frame.geometric_stiffness(force)
        return Response(np.einsum("nij,ni->nj", frame.rates, force), tangent, trial._replace(basic=force))

    def signals(self, state: Bent) -> list[Signal]:
        corners = self.section.law.corners
        return (
            [Signal("yield", state.fibres.depth.max(axis=(0, 1)) / corners[0] - 1, once=True)]
            if corners
            else []
        )

    def read(self, deformation: Array, force: Array, state: Bent) -> dict[str, Array]:
        """Axial force, shear and moment at each end. A positive moment shortens the side to the left of the axis."""
        axial, first, second = (state.basic if self.large_rotation else force).T
        shear = (first + second) / self._length
        yielded = has_yielded(self.section.law, state.fibres.reach).any(axis=(0, 1))
        ends = {"shear_1": shear, "shear_2": shear, "moment_1": -first, "moment_2": second}
        return {"force": axial, **ends, "state": (Condition.BEARING + yielded).astype(np.int8)}

    @cached_property
    def _across(self) -> Array:
        """The load per length, across the beam."""
        return np.asarray(
            (np.asarray(self.load) @ np.array([1, 1j]) * self._chord.conj()).imag / self._length
        )

    def loads(self) -> Array | None:
        if not np.any(self.load):
            return None
        half = 0.5 * self._length * (np.asarray(self.load) @ np.array([1, 1j]))
        moments = (self._arms.conj() * half[:, None]).imag + np.outer(
            self._across * self._length**2 / 12, [1, -1]
        )
        return np.column_stack([half.real, half.imag, moments[:, 0], half.real, half.imag, moments[:, 1]])

    def read_loads(self) -> dict[str, Array]:
        if not np.any(self.load):
            return {}
        shear, moment = self._across * self._length / 2, self._across * self._length**2 / 12
        return {"shear_1": -shear, "shear_2": shear, "moment_1": moment, "moment_2": moment}

    @property
    def is_linear(self) -> bool:
        return type(self.section.law) is Linear and not self.large_rotation

    @property
    def softens(self) -> bool:
        return self.large_rotation or self.section.law.softens
