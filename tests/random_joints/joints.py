"""Random joints of every type, as the contents of model files.

One type and seed are one joint, whatever the units, names, order and turn that it is written with.
"""

import numpy as np

from femjoint.units import Units

# In the campaign, the types that are quick to trace come round more often.
TYPES = (
    "splice",
    "group",
    "stack",
    "graph",
    "lug",
    "plate_on_beam",
    "plates",
    "lap",
    "bracket",
    "web_splice",
)
ROUND = (*TYPES, *TYPES[:7], *TYPES[:5], "splice", "stack")


class Writer:
    """Numbers are drawn in kN and mm."""

    def __init__(self, kind, seed, units="kN-mm", turn=0.0, shuffle=False):
        self.type, self.random = kind, np.random.default_rng(seed)
        self.units, self.turn, self.shuffle = units, turn, shuffle
        self.kn, self.mm = Units.named(units).size("kN", 1, 0), Units.named(units).size("mm", 0, 1)
        self.softens, self.gaps, self.friction, self.alike, self.yields = self.random.random(5) < (
            0.3,
            0.5,
            0.35,
            0.3,
            0.3,
        )

    def between(self, low, high):
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def count(self, low, high):
        return int(self.random.integers(low, high + 1))

    def length(self, low, high):
        return self.between(low, high) * self.mm

    def law(self, kinds=7):
        force, slip = self.between(40, 120) * self.kn, self.length(0.2, 1.0)
        k, choice = force / slip, self.random.choice
        curves = [
            {"type": "linear", "k": k},
            {"type": "bilinear", "k": k, "r_yield": force, "k_post": k * choice([0.01, 0.2])},
            {"type": "fisher", "r_ult": force, "mu": 1 / slip, "lambda": 1.0},
            {"type": "fisher", "r_ult": force, "mu": 1 / slip, "lambda": choice([0.4, 0.55, 0.95])},
            {"type": "bilinear", "k": k, "r_yield": force, "k_post": 0.0},
            {"type": "table", "points": [[slip, force], [2 * slip, 1.4 * force], [4 * slip, 1.5 * force]]},
            {"type": "table", "points": [[slip / 2, force / 10], [slip, force], [3 * slip, 1.3 * force]]},
            {"type": "bilinear", "k": k, "r_yield": force, "k_post": -k * self.between(0.03, 5)},
            {
                "type": "table",
                "points": [
                    [slip, force],
                    [2 * slip, 1.2 * force],
                    [self.between(2.2, 5) * slip, self.between(0.1, 1) * force],
                    [7 * slip, force],
                ],
            },
        ]
        curve = curves[self.random.integers(kinds + 2 * (self.softens and kinds == 7))]
        return curve | {"d_ult": slip * self.between(0.8, 10), "reversible": bool(self.random.random() < 0.2)}

    def fasteners(self, count):
        """Keys as lists, one value for each fastener."""
        drawn = [
            {
                "law": self.law(),
                "clearance": float(self.gaps and self.random.random() < 0.8) * self.length(0.05, 1.5),
                "slip_load": float(self.friction) * self.between(3, 25) * self.kn,
            }
            for _ in range(count)
        ]
        return {key: [drawn[0 if self.alike else i][key] for i in range(count)] for key in drawn[0]}

    def material(self, yields=False):
        stress = self.kn / self.mm**2
        keys = {"E": self.random.choice([70, 210]) * stress}
        return keys | {"fy": 0.3 * stress, "fu": self.between(0.4, 0.55) * stress} if yields else keys

    def ply(self, rows, yields=None):
        material = self.material(self.yields if yields is None else yields)
        return {
            "material": material,
            "thickness": self.length(2, 5) * rows**0.8,
            "width": self.length(80, 160),
        }

    def points(self, count, low=(-100, -100), step=(50, 50)):
        """On a lattice; moved off it unless the fasteners are alike."""
        cells = self.random.permutation(20)[:count]
        at = (
            np.column_stack([cells % 4, cells // 4]) * step
            + low
            + self.random.uniform(-10, 10, (count, 2)) * (not self.alike)
        )
        return at * self.mm

    def turned(self, points):
        cos, sin = np.cos(self.turn), np.sin(self.turn)
        return (np.asarray(points) @ [[cos, sin], [-sin, cos]]).tolist()

    def pattern(self, at, keys):
        """The same fasteners, in reverse order and under other names if `shuffle`."""
        order = slice(None, None, -1 if self.shuffle else 1)
        names = [f"{'bolt #' if self.shuffle else 'f'}{i}" for i in range(len(at))]
        return {"at": at[order], "names": names[order]}, {key: values[order] for key, values in keys.items()}

    def ladder(self, low=1, high=9, lines=2):
        rows = self.count(low, high)
        return rows, {
            "rows": rows,
            "lines": self.count(1, lines),
            "pitch": self.length(50, 100),
            "fastener": self.fasteners(rows) | {"diameter": 12 * self.mm},
        }

    def splice(self):
        rows, keys = self.ladder(1, 14)
        main, straps = self.ply(rows), self.ply(rows)
        straps = (main if self.alike else straps) | {
            "thickness": (main if self.alike else straps)["thickness"] / 2
        }
        return keys | {"main": main, "straps": straps, "load": self.between(0.01, 1e4) * self.kn}

    def stack(self):
        rows, keys = self.ladder(2, 7, 1)
        ends = [
            {"end": "held"},
            {"start": self.kn},
            {"end": "held"} if self.random.random() < 0.5 else {"rows": [1, self.count(2, rows)]},
        ]
        return keys | {
            "ply": [
                self.ply(rows) | {"name": f"{'sheet ' * self.shuffle}{i}"} | end for i, end in enumerate(ends)
            ][:: -1 if self.shuffle else 1]
        }

    def lug(self):
        rows, keys = self.ladder(1, 5)
        pin = {"diameter": 30 * self.mm, "material": self.material(), "span": self.length(60, 400)}
        return keys | {
            "pin": pin,
            "middle": self.ply(rows),
            "sides": self.ply(rows),
            "held": str(self.random.choice(["middle", "sides"])),
            "load": self.kn,
        }

    def lap(self):
        rows, keys = self.ladder(1, 4, 1)
        plies = {name: self.ply(rows + 6, False) for name in ("top", "bottom")}
        return keys | plies | {"load": 100 * self.kn, "free_length": self.length(300, 900)}

    def plate_on_beam(self):
        rows, keys = self.ladder(3, 8, 1)
        span = keys["pitch"] * (rows - 1)
        beam = {"material": self.material(), "width": self.length(30, 60), "depth": self.length(60, 120)}
        loads = [
            {"at": span * self.between(0.2, 0.8), "force": self.kn},
            {"over": [0, span], "force": self.between(0.1, 3) * self.kn},
        ]
        return keys | {
            "beam": beam,
            "plate": self.ply(rows, False),
            "supports": [-20 * self.mm, span],
            "loads": loads[:: -1 if self.shuffle else 1],
        }

    def force(self):
        angle = self.random.uniform(0, 2 * np.pi)
        return self.turned(self.kn * np.array([np.cos(angle), np.sin(angle)]))

    def group(self):
        count = self.count(2, 10)
        pattern, fasteners = self.pattern(self.turned(self.points(count)), self.fasteners(count))
        (fx, fy), at = self.force(), self.turned([self.length(5, 500), 0])
        return pattern | {"fastener": fasteners, "load": {"fx": fx, "fy": fy, "at": at}}

    def bracket(self):
        count = self.count(4, 7)
        tension = self.law(2) | {"reversible": False}
        preload = 0.6 * min(tension.get("r_yield", np.inf), tension["k"] * tension["d_ult"]) * self.friction
        pattern, fasteners = self.pattern(self.points(count).tolist(), self.fasteners(count))
        face = {
            "x": [-130 * self.mm, 80 * self.mm],
            "y": [-130 * self.mm, 130 * self.mm],
            "material": self.material(),
            "thickness": 300 * self.mm,
            "strips": [2, 4],
        }
        load = {
            "fx": self.random.uniform(-0.3, 0.3) * self.kn,
            "fy": -self.kn,
            "standoff": self.length(30, 400),
        }
        return pattern | {
            "fastener": fasteners | {"tension": tension, "preload": preload},
            "face": face,
            "load": load,
        }

    def web_splice(self):
        count, mm = self.count(2, 5), self.mm
        at = (
            np.column_stack(
                [self.random.choice([50, 110], count), self.random.permutation(5)[:count] * 50 - 100]
            )
            * mm
        )
        pattern, fasteners = self.pattern(at.tolist(), self.fasteners(count))
        steel = {"E": 210 * self.kn / mm**2} | (
            {"fy": 0.3 * self.kn / mm**2, "hardening": 0.02} if self.yields else {}
        )
        beam = {
            "material": steel,
            "depth": 360 * mm,
            "flange_width": 150 * mm,
            "flange_thickness": 14 * mm,
            "web_thickness": 9 * mm,
        }
        load = {
            "moment": 1000 * self.kn * mm,
            "shear": self.random.uniform(-1, 1) * self.kn,
            "axial": self.random.uniform(-1, 1) * self.kn,
        }
        plates = {"material": steel, "depth": 280 * mm, "thickness": self.length(3, 10)}
        return pattern | {
            "beam": beam,
            "plates": plates,
            "gap": self.length(0.5, 8),
            "fastener": fasteners | {"diameter": 16 * mm},
            "load": load,
        }

    def plates(self):
        count = self.count(2, 7)
        pattern, fasteners = self.pattern(self.turned(self.points(count)), self.fasteners(count))
        boxes = [
            self.turned(self.mm * np.array([(a, -140), (b, -140), (b, 140), (a, 140)]))
            for a, b in ((-300, 90), (-140, 250))
        ]
        plates = [
            {"name": name, "material": self.material(), "thickness": self.length(2, 15), "outline": box}
            for name, box in zip("ab", boxes, strict=True)
        ]
        fx, fy = self.force()
        return {
            "mesh_size": 41 * self.mm,
            "plate": plates[:: -1 if self.shuffle else 1],
            "fasteners": [pattern | fasteners | {"through": ["a", "b"], "diameter": 20 * self.mm}],
            "supports": [{"plate": "a", "edge": [boxes[0][0], boxes[0][3]], "fix": ["x", "y"]}],
            "loads": [{"plate": "b", "edge": boxes[1][1:3], "fx": fx, "fy": fy}],
        }

    def graph(self):
        """A truss on fasteners."""
        count = self.count(2, 5)
        at, keys = (
            self.turned([*self.points(count), (260 * self.mm, self.length(1, 200))]),
            self.fasteners(count),
        )
        node = [f"{'joint ' * self.shuffle}{i}" for i in range(count + 1)]
        bar = {"material": self.material(), "area": self.between(300, 5000) * self.mm**2}
        order = slice(None, None, -1 if self.shuffle else 1)
        return {
            "nodes": dict([*zip(node, at, strict=True), *((f"g{i}", at[i]) for i in range(count))][order]),
            "bars": [bar | {"nodes": [node[i], node[j]]} for i in range(count + 1) for j in range(i)][order],
            "springs": [
                {"nodes": [f"g{i}", node[i]]} | {key: values[i] for key, values in keys.items()}
                for i in range(count)
            ][order],
            "supports": {f"g{i}": ["x", "y"] for i in range(count)},
            "loads": {node[-1]: dict(zip("xy", self.force(), strict=True))},
        }

    def description(self):
        return {"format": 1, "units": self.units, self.type: getattr(self, self.type)()}
