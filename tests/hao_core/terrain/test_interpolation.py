import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.spatial import Delaunay

from hao_core import Grid, InputError, Tin
from hao_core.terrain.layered import Layered

RANDOM = np.random.default_rng(1)


def test_a_grid_is_bilinear_across_tiles_and_unknown_beside_a_hole():
    z = RANDOM.normal(size=(70, 97))
    z[40, 32] = np.nan
    x, y = RANDOM.uniform(990, 1200, 20_000), RANDOM.uniform(490, 650, 20_000)
    axes = 500 + 2 * np.arange(70), 1000 + 2 * np.arange(97)
    expected = RegularGridInterpolator(axes, z, bounds_error=False)((y, x))
    grid = Grid.from_array(z, origin=(1000, 500), spacing=2)
    np.testing.assert_allclose(grid.elevation(x, y), expected, atol=1e-12)
    assert grid.elevation(np.array([1192.0]), np.array([638.0])) == z[-1, -1]


def test_a_tin_is_planar_on_its_faces_and_unknown_off_them():
    vertices = RANDOM.uniform(-100, 100, (300, 3))
    mesh = Delaunay(vertices[:, :2])
    x, y = RANDOM.uniform(-120, 120, (2, 20_000))
    expected = LinearNDInterpolator(mesh, vertices[:, 2])(x, y)
    np.testing.assert_allclose(Tin(vertices, mesh.simplices).elevation(x, y), expected, atol=1e-7)


def test_a_face_must_name_real_vertices():
    with pytest.raises(InputError, match="outside 0 to 2"):
        Tin(np.eye(3), [[0, 1, 3]])


def test_a_later_layer_wins_where_it_has_data():
    old, new = (Grid.from_array(np.full((n, n), z), origin=(0, 0), spacing=1) for n, z in ((20, 1), (5, 2)))
    np.testing.assert_array_equal(
        Layered([old, new]).elevation(np.array([2, 9, 30]), np.ones(3)), [2, 1, np.nan]
    )
