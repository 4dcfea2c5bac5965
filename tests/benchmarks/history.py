"""Paths that depend on history, against OpenSeesPy: random splices moved back and forth.

    python tests/benchmarks/history.py

Fasteners have clearance, friction, yield and holes that stretch; plates yield and harden. In OpenSees a fastener
is two ElasticPPGap materials with damage beside an ElasticPP, and a plate is Steel01.
"""

import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import openseespy.opensees as ops

import femjoint as fj
from femjoint.laws.fastener import STICK

# Both programs lose a little where a fastener turns back within a step, so both take fine steps.
JOINTS, OUR_STEPS, STEPS = 60, 4000, 20_000
ALGORITHMS = [
    ("Newton",),
    ("NewtonLineSearch", "-type", "Bisection"),
    ("KrylovNewton", "-iterate", "initial", "-increment", "initial"),
    ("ModifiedNewton", "-initial"),
]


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


def ours(rows, fasteners, bays, moves, **settings):
    model = fj.Model("kN-mm")
    for row, (k, r_yield, hardening, gap, friction) in enumerate(fasteners):
        for ply in (0, 1):
            model.node(f"{ply}.{row}", row)
            if row:
                stiffness, first_yield = bays[ply, row - 1]
                # Two bars side by side harden kinematically, as Steel01 does.
                ends = f"{ply}.{row - 1}", f"{ply}.{row}"
                model.bar(f"{ply}.{row}", ends, law=fj.Bilinear(0.95 * stiffness, first_yield, 0))
                model.bar(f"hardening {ply}.{row}", ends, law=fj.Linear(0.05 * stiffness))
        model.spring(
            f"f{row}",
            (f"0.{row}", f"1.{row}"),
            fj.Bilinear(k, r_yield, hardening * k),
            clearance=gap,
            slip_load=friction,
        )
    model.support("0.0")
    model.prescribe(f"1.{rows - 1}", x=1)
    result, found, step = fj.solve(model, {"factors": moves}, **settings), [], 0
    for move in moves:
        step += int(np.flatnonzero(result.factor[step:] == move)[0])
        found.append(result.state(step).values(result.fastener_names, "force_x"))
    return np.array(found)


def step(_):
    for algorithm in ALGORITHMS:
        ops.algorithm(*algorithm)
        ops.test("NormUnbalance", 1e-7, 100_000 if "-initial" in algorithm else 100)
        if ops.analyze(1) == 0:
            return True
    return False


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
                # Not Hardening: its answer drifts with the iterations that overshoot yield.
                ops.uniaxialMaterial("Steel01", tag + ply, first_yield / 0.95, stiffness, 0.05)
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
    ops.algorithm(*ALGORITHMS[0])
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    found = []
    for _ in moves:
        if not all(map(step, range(STEPS))):
            return None
        found.append([ops.eleForce(10 * row + 15, 2) for row in range(rows)])
    return np.array(found)


def differences(seed):
    ops.logFile(os.devnull, "-noEcho")
    joint = draw(seed)
    if (expected := theirs(*joint)) is None:
        return None
    return [
        np.abs(found - expected).max() / np.abs(expected).max()
        for found in (ours(*joint, steps=OUR_STEPS), ours(*joint))
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as processes:
        fine, default = np.transpose(list(filter(None, processes.map(differences, range(JOINTS)))))
    print(
        f"OpenSees solved {len(fine)} of {JOINTS}. Difference in fastener force at the turns, over the largest force:"
    )
    for label, found in ((f"steps={OUR_STEPS}", fine), ("default steps", default)):
        print(f"{label}: worst {found.max():.1e}, median {np.median(found):.1e}")
    assert len(fine) >= 50 and fine.max() < 1e-4
