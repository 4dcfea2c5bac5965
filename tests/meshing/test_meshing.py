import meshio
import numpy as np
import pytest
import shapely

import femjoint as fj
from femjoint.meshing.outline import circle
from femjoint.meshing.read import read_mesh
from femjoint.meshing.sampling import Sampler
from tests.helpers import close

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


@pytest.mark.parametrize("seed", range(12))
def test_any_polygon_is_covered_exactly(seed):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, random.integers(5, 30), endpoint=False) + random.uniform(0, 0.2)
    outline = random.uniform(3, 20, (len(angles), 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    cutouts = [circle((0.3, 0), 1.5), [(-2.2, -0.9), (-2.19, -0.9), (-2.19, 0.9)]]
    mesh = fj.mesh_outline(
        outline, random.uniform(0.3, 3), cutouts, largest=random.choice([0, 5]), fine_at=[(2, 0)]
    )
    shape = shapely.Polygon(outline).difference(
        shapely.union_all([shapely.Polygon(cutout) for cutout in cutouts])
    )
    close(mesh.areas.sum(), shape.area)
    close(np.linalg.norm(np.diff(mesh.points[mesh.boundary], axis=1), axis=2).sum(), shape.length)


def test_a_rectangle_is_all_quadrilaterals():
    mesh = fj.mesh_outline([(0, 0), (10, 0), (10, 3), (0, 3)], 0.5)
    assert (len(mesh.triangles), len(mesh.quads)) == (0, 120)


def test_a_graded_mesh_is_fine_only_where_asked():
    mesh = fj.mesh_outline(np.array(SQUARE) * 100, 1, largest=100, fine_at=[(500, 500)])
    assert len(mesh.points) < 3000
    assert mesh.areas[Sampler(mesh).locate(np.array([[501.2, 500.3]]))] <= 1 + 1e-9


def test_a_patch_acts_at_its_centre_and_stops_at_a_slot():
    mesh = fj.mesh_outline(SQUARE, 0.25, [[(5.8, 1), (6.4, 1), (6.4, 9), (5.8, 9)]])
    centres = np.array([(5.0, 5), (0.7, 0.6), (3, 3)])
    weights = Sampler(mesh).over_patches(centres, np.full(3, 2.0))
    close(weights @ mesh.points, centres)
    close(weights.sum(axis=1), np.ones(3))
    close(weights[[0]] @ (mesh.points[:, 0] > 6), [0])


@pytest.mark.parametrize("suffix", ["vtu", "msh", "inp", "vtk", "xdmf", "med"])
def test_a_users_mesh_is_read_and_mended(tmp_path, suffix):
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0), (9, 9, 0)]
    cells = [("quad", [[3, 2, 1, 0]]), ("triangle", [[1, 4, 2]]), ("line", [[0, 1]])]
    path = tmp_path / f"plate.{suffix}"
    meshio.Mesh(np.array(points, float), cells).write(path, "gmsh22" if suffix == "msh" else None)
    mesh = read_mesh(path)
    close(mesh.areas, [0.5, 1])
    assert len(mesh.points) == 5


def test_bad_meshes_are_named(tmp_path):
    (tmp_path / "bad.vtu").write_text("no mesh")
    with pytest.raises(fj.InputError, match=r"bad\.vtu: meshio cannot read it"):
        read_mesh(tmp_path / "bad.vtu")
    with pytest.raises(fj.InputError, match="2 pieces"):
        fj.Mesh.of([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)], [(0, 1, 2), (0, 3, 4)])
    with pytest.raises(fj.InputError, match="limit"):
        fj.mesh_outline(SQUARE, 1e-4)
