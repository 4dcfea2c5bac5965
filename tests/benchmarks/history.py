"""Paths that depend on history, against OpenSeesPy: random splices moved back and forth.

    python tests/benchmarks/history.py

Fasteners have clearance, friction, yield and holes that stretch; plates yield and harden. In OpenSees a fastener
is two ElasticPPGap materials with damage beside an ElasticPP, and a plate is a Hardening material.
"""

import numpy as np
import openseespy.opensees as ops

import femjoint as fj
from femjoint.laws.fastener import STICK

STEPS = 1000


def draw(seed):
    random = np.random.default_rng(seed)
    rows = int(random.integers(2, 9))
    k, r_yield, hardening = random.uniform((50, 20, 0.02), (300, 80, 0.3), (rows, 3)).T
    gaps, friction = random.uniform(0.05, 0.8, rows), random.uniform(2, 15, rows) * (random.random() < 0.6)
    bays = random.uniform((500, 15 * rows), (5000, 80 * rows), (2, rows - 1, 2))
    return (
        rows,
        list(zip(k, r_yield, hardening, gaps, friction, strict=True)),
        bays,
        random.uniform(1, 4, 4) * [1, -1, 1, -0.3],
    )


def ours(rows, fasteners, bays, moves):
    model = fj.Model("kN-mm")
    for row, (k, r_yield, hardening, gap, friction) in enumerate(fasteners):
        for ply in (0, 1):
            model.node(f"{ply}.{row}", row)
            if row:
                stiffness, first_yield = bays[ply, row - 1]
                model.bar(
                    f"{ply}.{row}",
                    (f"{ply}.{row - 1}", f"{ply}.{row}"),
                    law=fj.Bilinear(stiffness, first_yield, 0.05 * stiffness),
                )
        model.spring(
            f"f{row}",
            (f"0.{row}", f"1.{row}"),
            fj.Bilinear(k, r_yield, hardening * k),
            clearance=gap,
            slip_load=friction,
        )
    model.support("0.0")
    model.prescribe(f"1.{rows - 1}", x=1)
    result, found, step = fj.solve(model, {"factors": moves}, steps=200), [], 0
    for move in moves:
        step += int(np.flatnonzero(result.factor[step:] == move)[0])
        found.append(result.state(step).values(result.fastener_names, "force_x"))
    return np.array(found)


def theirs(rows, fasteners, bays, moves):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    for row, (k, r_yield, hardening, gap, friction) in enumerate(fasteners):
        tag = 10 * (row + 1)
        for ply in (0, 1):
            ops.node(tag + ply, float(row))
            ops.uniaxialMaterial(
                "ElasticPPGap",
                tag + 2 + ply,
                k,
                (1 - 2 * ply) * r_yield,
                (1 - 2 * ply) * gap,
                hardening,
                "damage",
            )
            if row:
                stiffness, first_yield = bays[ply, row - 1]
                ops.uniaxialMaterial(
                    "Hardening", tag + ply, stiffness, first_yield, stiffness * 0.05 / 0.95, 0.0
                )
                ops.element("Truss", tag + ply, tag + ply - 10, tag + ply, 1.0, tag + ply)
        # With no friction, a trace of stiffness lets OpenSees cross open holes.
        grip = (
            ("ElasticPP", tag + 4, STICK * k, friction / (STICK * k))
            if friction
            else ("Elastic", tag + 4, 1e-7)
        )
        ops.uniaxialMaterial(*grip)
        ops.uniaxialMaterial("Parallel", tag + 5, tag + 2, tag + 3, tag + 4)
        ops.element("zeroLength", tag + 5, tag, tag + 1, "-mat", tag + 5, "-dir", 1)
    ops.fix(10, 1)
    ops.timeSeries("Path", 1, "-dt", 1.0, "-values", 0.0, *moves, moves[-1])
    ops.pattern("Plain", 1, 1)
    ops.sp(10 * rows + 1, 1, 1.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-7, 300)
    ops.algorithm("NewtonLineSearch", "-type", "Bisection")
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    found = []
    for _ in moves:
        if ops.analyze(STEPS) != 0:
            return None
        found.append([ops.eleForce(10 * row + 15, 2) for row in range(rows)])
    return np.array(found)


if __name__ == "__main__":
    ops.logFile("/dev/null", "-noEcho")
    differences, seed = [], 0
    while len(differences) < 60:
        joint, seed = draw(seed), seed + 1
        if (expected := theirs(*joint)) is not None:
            differences.append(np.abs(ours(*joint) - expected).max() / np.abs(expected).max())
    print(f"OpenSees solved {len(differences)} of {seed}. Fastener forces at every turn differ by at most")
    print(f"{max(differences):.1e} of the largest; the median is {np.median(differences):.1e}.")
    assert max(differences) < 1e-4
