"""100,000 unknowns and 200 yielding fasteners: the whole path against the linear solve. Each time is the best of five.

python tests/benchmarks/large_plates.py
"""

import resource
import time

import femjoint as fj


def two_plates(law, mesh_size):
    """Two sheets of 500 × 250 mm, joined by 20 × 10 rivets."""
    sheet = {"material": fj.Material(70e3), "thickness": 2}
    return fj.plates(
        units="N-mm",
        mesh_size=mesh_size,
        plate=[
            {"name": "left", **sheet, "outline": [(-300, -125), (200, -125), (200, 125), (-300, 125)]},
            {"name": "right", **sheet, "outline": [(-200, -125), (300, -125), (300, 125), (-200, 125)]},
        ],
        fasteners=[
            {
                "grid": {"columns": 20, "rows": 10, "gage": 20, "pitch": 25},
                "through": ["left", "right"],
                "diameter": 4,
                "law": law,
            }
        ],
        supports=[{"plate": "left", "edge": [(-300, -125), (-300, 125)], "fix": ["x", "y"]}],
        loads=[{"plate": "right", "edge": [(300, -125), (300, 125)], "fx": 1000}],
    )


def timed(law, **options):
    start = time.perf_counter()
    result = fj.solve(two_plates(law, 2.23), **options)
    return time.perf_counter() - start, result


if __name__ == "__main__":
    fj.solve(two_plates(fj.Linear(25e3), 20), steps=1)  # loads the libraries
    linear = whole = float("inf")
    for _ in range(5):
        linear = min(linear, timed(fj.Linear(25e3), steps=1)[0])
        taken, result = timed(fj.Bilinear(25e3, 1000, 1250, d_ult=2.0))
        whole = min(whole, taken)
        unknowns = sum(2 * len(plate.mesh.points) for plate in result.model.plates.values())
        outcome = f"{result.status} after {len(result.factor)} points and {len(result.failures)} fractures"
        del result  # or the peak memory would be that of two runs
    print(f"{unknowns:,} unknowns; {outcome}")
    print(
        f"linear solve with condensation {linear:.2f} s; whole path {whole:.2f} s; ratio {whole / linear:.2f}"
    )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")
