"""A fastener law through a measured curve."""

import json
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femjoint.arrays import Array
from femjoint.errors import InputError, unknown
from femjoint.laws import Bilinear, Fisher, Law, Table
from femjoint.parameters import field_names

KINDS = ("fisher", "bilinear", "table")


class Fit(NamedTuple):
    """The errors are in force, over the points `used`."""

    kind: str
    law: Law
    used: Array
    rms_error: float
    largest_error: float
    r_squared: float

    def toml(self, name: str = "fitted") -> str:
        """The table to paste into a model file with the curve's units."""
        key = (
            name
            if name.replace("-", "_").isidentifier() and name.isascii()
            else json.dumps(name, ensure_ascii=False)
        )
        lines = [f"[laws.{key}]", f'type = "{self.kind}"']
        for field in [*field_names(type(self.law))[2:], "d_ult"]:
            value = getattr(self.law, field)
            text = (
                f"[{', '.join(f'[{d:.6g}, {r:.6g}]' for d, r in value)}]"
                if field == "points"
                else f"{value:.6g}"
            )
            lines.append(f"{field.rstrip('_')} = {text}")
        return "\n".join(lines) + "\n"


def fit_law(slip: ArrayLike, force: ArrayLike, kind: str = "fisher", points: int = 8) -> Fit:
    """Least squares on the force, leaving out unloading loops.

    Fisher's and the bilinear law are fitted up to the greatest force, where they break. A table, with
    at most `points` points, follows the record to its end.
    """
    if kind not in KINDS:
        raise unknown("law to fit", kind, KINDS)
    slips, forces = np.asarray(slip, dtype=float), np.asarray(force, dtype=float)
    if slips.ndim != 1 or slips.shape != forces.shape or not np.isfinite(slips + forces).all() or points < 1:
        raise InputError("a fit needs as many finite slips as forces, and at least one point for a table")
    # A test in compression is often recorded with either sign reversed.
    slips, forces = (values * (np.sign(values.sum()) or 1) for values in (slips, forces))
    used = _first_loading(slips, forces)
    if kind != "table" and used.any():
        used[np.flatnonzero(used & (forces >= forces[used].max()))[-1] + 1 :] = False
    if len(np.unique(slips[used])) < 4 or forces[used].max() <= 0:
        raise InputError("a fit needs four or more points at different slips, up to the greatest force")
    reach, top = slips[used].max(), forces[used].max()
    x, y = slips[used] / reach, forces[used] / top
    law: Law
    if kind == "fisher":
        r_ult, mu, exponent = _fisher(x, y)
        law = Fisher(r_ult * top, mu / reach, exponent, d_ult=reach)
    elif kind == "bilinear":
        (knee, _), (r_yield, last) = _polyline(x, y, 2)
        law = Bilinear(
            r_yield / knee * top / reach,
            r_yield * top,
            (last - r_yield) / (1 - knee) * top / reach,
            d_ult=reach,
        )
    else:
        count = min(points, len(np.unique(x)))
        if len(x) < 3 * count:
            # Among so few points, corners could stray anywhere between them.
            order = np.argsort(x)
            along = np.linspace(0, len(x), 4 * len(x) + 1)[1:]
            x, y = (np.interp(along, np.arange(len(x) + 1), [0, *values[order]]) for values in (x, y))
        knots, values = _polyline(x, y, count)
        law = Table(tuple(zip((knots * reach).tolist(), (values * top).tolist(), strict=True)), d_ult=reach)
    errors = law.force(slips[used]) - forces[used]
    spread = float(np.var(forces[used])) or 1.0
    return Fit(
        kind,
        law,
        used,
        float(np.sqrt(np.mean(errors**2))),
        float(np.abs(errors).max()),
        1 - float(np.mean(errors**2)) / spread,
    )


def _first_loading(slips: Array, forces: Array) -> Array:
    """Points that reach farther than any before, or fall short by no more than the gauge's jitter."""
    jitter = 4 * np.median(np.abs(np.diff(slips, 2))) if len(slips) > 20 else 0
    return np.asarray((slips > 0) & (slips >= np.maximum.accumulate(slips) - jitter))


def _fisher(x: Array, y: Array) -> tuple[float, float, float]:
    from scipy.optimize import least_squares

    def misfit(logs: Array) -> Array:
        r_ult, mu, exponent = np.exp(logs)
        return np.asarray(r_ult * (-np.expm1(-mu * x)) ** exponent - y)

    bounds = np.log([[0.1, 1e-3, 0.05], [1e3, 1e4, 10]])
    best = min(
        (least_squares(misfit, np.log([1, mu, 0.8]), bounds=bounds, xtol=1e-12) for mu in (1, 5, 50)),
        key=lambda fit: fit.cost,
    )
    r_ult, mu, exponent = np.exp(best.x).tolist()
    return r_ult, mu, exponent


def _polyline(x: Array, y: Array, count: int) -> tuple[Array, Array]:
    """Corners from the origin to x = 1. Each is added where it helps most, and then all are moved together."""
    from scipy.optimize import least_squares, lsq_linear, nnls

    # A long record adds time, not accuracy.
    x, y = (values[:: len(x) // 2000 + 1] for values in (x, y))

    def through(inner: Array) -> tuple[Array, Array, Array]:
        knots = np.unique([*inner, 1.0])
        hats = np.column_stack([np.interp(x, [0, *knots], [0, *row]) for row in np.eye(len(knots))])
        values = nnls(hats, y)[0]
        if values.max() > 1 + 1e-9:
            # A law that is stronger than the test would be unsafe.
            values = lsq_linear(hats, y, (0, 1), "bvls").x
        return knots, values, hats @ values - y

    inner, least = np.zeros(0), x.min() / 2
    candidates = np.clip(np.quantile(x, np.linspace(0, 0.98, 40)), least, 0.999)
    for _ in range(count - 1):
        trials = [np.append(inner, knot) for knot in candidates if np.abs(inner - knot).min(initial=1) > 1e-4]
        if not trials or (len(inner) and np.abs(through(inner)[2]).max() < 1e-9):
            break
        start = min(trials, key=lambda trial: float(np.sum(through(trial)[2] ** 2)))
        moved = least_squares(
            lambda trial: through(trial)[2],
            start,
            bounds=(least * 0.999, 0.9991),
            xtol=1e-12,
            gtol=1e-14,
            max_nfev=40,
        ).x
        inner = moved if np.diff(np.sort(moved)).min(initial=1) > 1e-4 else start
    return through(inner)[:2]
