import numpy as np
import pytest

import femjoint as fj
from femjoint.checks import check_element
from tests.helpers import close

STEEL = fj.Material(1000, nu=0.25)
PLY = fj.Material(1400, nu=0.3, E2=100, G12=50)


@pytest.mark.parametrize("material", [STEEL, PLY])
def test_shared_checks(material):
    check_element(fj.Triangle(material, 2, 25), [(0, 0), (3, 1), (1, 4)], 0.01)
    check_element(fj.Quad(material, 2, 25), [(0, 0), (-1, 3), (4, 5), (3, 1)], 0.01)


def grid(length, depth, across, along, triangles, distortion=0.0):
    x, y = np.meshgrid(
        np.linspace(0, length, along + 1), np.linspace(-depth / 2, depth / 2, across + 1), indexing="ij"
    )
    points = np.stack([x, y], axis=2)
    points[1:-1, 1:-1] += (
        distortion * depth / across * np.random.default_rng(0).uniform(-1, 1, points[1:-1, 1:-1].shape)
    )
    number = np.arange(x.size).reshape(x.shape)
    quads = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], axis=2).reshape(
        -1, 4
    )
    split, whole = quads[: int(triangles * len(quads))], quads[int(triangles * len(quads)) :]
    return fj.Mesh.of(points.reshape(-1, 2), np.vstack([split[:, :3], split[:, [0, 2, 3]]]), whole)


@pytest.mark.parametrize("triangles", [0, 0.5, 1])
@pytest.mark.parametrize(("material", "angle"), [(STEEL, 0), (PLY, 0), (PLY, 30)])
def test_the_patch_test(triangles, material, angle):
    model, stress = fj.Model("N-mm"), np.array([3.0, -1, 2])
    model.plate("p", grid(5, 4, 4, 5, triangles, 0.3), material, 2, angle).stress("load", stress)
    final = fj.solve(model, steps=1).final
    field = final.plate("p")
    close(field.stress, np.tile(stress, (len(field.stress), 1)))
    # The work done is that of the strains along the material's own axes.
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    (one, shear), (_, two) = np.array([[c, s], [-s, c]]) @ [[3, 2], [2, -1]] @ np.array([[c, -s], [s, c]])
    density = (
        (one**2 - 2 * material.nu * one * two) / material.E
        + two**2 / (material.E2 or material.E)
        + shear**2 / material.G
    )
    close(final.load * final.displacement, density * 5 * 4 * 2)


@pytest.mark.parametrize("triangles", [0, 1])
def test_a_cantilever_converges_with_the_square_of_the_mesh_size(triangles):
    """With nu = 0 the clamp disturbs little, and the tip moves PL³/3EI + 6PL/5GA."""
    errors = []
    for across in (8, 16, 32):
        model = fj.Model("N-mm")
        plate = model.plate("p", grid(10, 1, across, 10 * across, triangles), fj.Material(1000, nu=0), 1)
        plate.support("root", [(0, -0.5), (0, 0.5)], "x", "y")
        model.load(plate.attach_edge("tip", [(10, -0.5), (10, 0.5)]), y=1)
        final = fj.solve(model, steps=1).final
        errors.append(1 - final.displacement / (4 + 0.024))
        close(final.plate("p").reactions["root"], [0, -1, -10], abs=1e-6)
    close(np.log2(np.divide(errors[:-1], errors[1:])), [2, 2], rel=0, abs=0.2)


def test_a_stiffener_shares_the_load_by_its_area():
    model = fj.Model("N-mm")
    plate = model.plate("p", grid(20, 1, 2, 40, 0), fj.Material(1000, nu=0), 1)
    plate.support("root", [(0, -0.5), (0, 0.5)], "x", "y")
    nodes = [f"n{i}" for i in range(21)]
    plate.attach(nodes, [(i, 0) for i in range(21)])
    for i in range(20):
        model.bar(f"bar{i}", nodes[i : i + 2], STEEL, 3)
    model.load(plate.attach_edge("tip", [(20, -0.5), (20, 0.5)]), x=4)
    close(fj.solve(model, steps=1).final.element("bar8")["force"], 3, rel=1e-5)
