"""The cases of NACA TM 1135, through the handbook."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from scipy.optimize import brentq

from femjoint.arrays import Array
from femjoint.handbook import double_shear, lug, single_shear, vogt_bolt
from femjoint.handbook.flexibility import Sheet, effective_area, flexibility
from femjoint.handbook.recurrence import Knee
from femjoint.validation.check import Check, against_paper

Cases = Iterator[tuple[str, dict[str, Any]]]

# Rows, and rivet flexibility.
UNIFORM = [(3, 2), (4, 2), (5, 2), (6, 2), (5, 4), (5, 10), (5, 50)]
# Rivet flexibility, and the plate's area in each bay. The straps taper the other way.
TAPERS = {
    "ideal": (2, [0.25, 0.5, 0.75, 1]),
    "c2": (2, [0.4, 0.6, 0.8, 1]),
    "c4": (4, [0.4, 0.6, 0.8, 1]),
    "late-c4": (4, [0.4, 0.7, 1, 1]),
}
THETAS = {4: [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5], 3: [0, 0.5, 1, 1.5, 2, 3, 4, 5, 10]}
# Outer plate, middle plate and diameter in mm, and the measured stiffness in kgf/mm.
_VOLKERSEN = [
    (1, 1, 5, 6000),
    (1, 1, 4, 4400),
    (1, 1, 3, 3000),
    (1, 1, 2.6, 2400),
    (2, 2, 5, 8500),
    (2, 2, 4, 5900),
    (2, 2, 3, 4000),
    (3, 6, 5, 11200),
    (3, 6, 4, 7400),
    (3, 6, 3, 4400),
]


def _sharing(shares: Array) -> dict[str, Any]:
    return {"P": shares, "peak_factor": shares.max() / shares.mean()}


def _double_shear() -> Cases:
    for rows, c in UNIFORM:
        yield f"uniform-{rows}-c{c}", _sharing(double_shear.shares(rows, c))
    for name, (c, areas) in TAPERS.items():
        plate = 1 / np.array(areas)
        yield f"taper-{name}", _sharing(double_shear.shares(5, c, plate, plate[::-1]))
    for number, stage in zip(range(1, 7), double_shear.stages(12, 5, Knee(1, 4)), strict=False):
        yield (
            f"bilinear-12-stage{number}",
            {"P": stage.at(stage.end).fasteners[6:], "half_load": stage.end / 2},
        )


def _flexibilities() -> Cases:
    bearing, shear, bending = zip(*(vogt_bolt.thick_bolt(1, outer) for outer in (0.5, 1)), strict=True)
    yield "flex-thick-bolt", {"bearing": bearing, "shear": shear, "bending": bending}
    f = [sum(vogt_bolt.thin_bolt(depth)) for depth in (0.3, 0.4, 0.5, 0.6)]
    yield "flex-thin-bolt", {**vogt_bolt.thin_bolt(1)._asdict(), "f": f, "f_weld": vogt_bolt.WELD}

    E = 7000
    measured = [E * d / stiffness for _, _, d, stiffness in _VOLKERSEN]
    design = [
        E * d / flexibility("vogt", d, Sheet(t2, E), Sheet(t1, E), 2).stiffness for t1, t2, d, _ in _VOLKERSEN
    ]
    yield "volkersen-table", {"f": measured, "f_design": design}

    plate, strap, bay = Sheet(2, 70000), Sheet(1, 70000), 70000 * 40 / 20
    double = flexibility("vogt", 4, plate, strap, 2).stiffness
    single = flexibility("vogt-single", 4, plate, plate, 1).stiffness
    stiffnesses = {"stiffness_double": double, "stiffness_single": single}
    yield "flex-design", {**stiffnesses, "c_double": bay / double, "c_single": bay / single}
    yield "effective-area", {"A_eff": [effective_area(20, 2, 4, 20, n) for n in (1.5, 2, 2.5, 3)]}


def _lugs() -> Cases:
    systems: list[tuple[str, float, Literal["middle", "sides"]]]
    systems = [("middle", 0.8, "middle"), ("no-g", 0, "middle"), ("sides", 0.8, "sides")]
    for name, g, held in systems:
        yield f"lug-{name}", {"P": lug.shares(4, [1.5, 3, 3, 3], g, held)}
    k1, k2 = zip(*(lug.pin_constants(1 / pin_E) for pin_E in (1, 3)), strict=True)
    terms = np.array([lug.pin_terms(16, Sheet(6, 1), Sheet(3, 1), 24, pin_E) for pin_E in (1, 3)])
    g1, g2 = terms.T / (25 / 240)
    yield "lug-g-formulas", {"K1": k1, "K2": k2, "g1": g1, "g2": g2}


def _crossover(rows: int, c: float) -> float:
    """The theta at which a lap shares its load as a double-shear joint does."""
    end = double_shear.shares(rows, c)[0]
    return float(brentq(lambda theta: single_shear.shares(rows, c, theta)[0] - end, 0, 3))


def _laps() -> Cases:
    for rows, thetas in THETAS.items():
        shares = np.array([single_shear.shares(rows, 4, theta) for theta in thetas])
        yield f"single-shear-{rows}", {"inner": shares[:, 1], "outer": shares[:, 0]}
    four, three = _crossover(4, 4), _crossover(3, 4)
    yield "single-shear-crossover", {"theta": [four, three], "P_three": single_shear.shares(3, 4, three)[1:]}


def tm1135() -> Iterator[Check]:
    for cases in (_double_shear, _flexibilities, _lugs, _laps):
        for name, values in cases():
            yield from against_paper(f"tm1135-{name}", values)
