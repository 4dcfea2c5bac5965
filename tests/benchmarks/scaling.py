"""How time and memory grow, how long small runs take, and what a second worker gives.

python tests/benchmarks/scaling.py
"""

import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

from peers import our_ladder

import femjoint as fj
from femjoint.validation.fisher import minimum_strength_joint

MODELS = Path(__file__).parents[2] / "models"


def best(run, runs):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return min(times)


def memory(run):
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    sizes = (1000, 10_000, 100_000)
    times = [best(lambda rows=rows: our_ladder(rows), 2) for rows in sizes]
    peaks = [memory(lambda rows=rows: our_ladder(rows)) for rows in sizes]
    for i in (1, 2):
        print(
            f"{sizes[i - 1]:,} to {sizes[i]:,} rows: time × {times[i] / times[i - 1]:.1f}, memory × {peaks[i] / peaks[i - 1]:.1f}"
        )

    long = minimum_strength_joint("A440", 25)
    for name in [name for name in long.members if long[name].is_fastener]:
        long.change(name, law=long[name].law.replace(reversible=False))
    print(f"25 rows of Fisher bolts to separation: {best(lambda: fj.solve(long), 5):.2f} s")

    command = [sys.executable, "-m", "femjoint", "run", str(MODELS / "fisher" / "E101.toml")]
    print(
        f"femjoint run E101.toml: {best(lambda: subprocess.run(command, capture_output=True, check=True), 5):.2f} s"
    )

    one, two = (
        best(lambda n=n: fj.sweep(MODELS / "studies" / "scatter.toml", workers=n, samples=100), 3)
        for n in (1, 2)
    )
    print(f"100 cases: one worker {one:.1f} s, two {two:.1f} s; × {one / two:.2f}")
