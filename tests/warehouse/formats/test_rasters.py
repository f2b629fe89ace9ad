import numpy as np
import pytest
import rasterio
from pyproj import Transformer

from hao_core.terrain.grid import Grid
from hao_core.terrain.layered import Layered
from tests.warehouse.sites import FOOT, SOUTH, UTM, WEST, assert_plane, plane, said, scattered, table

IN_FEET = "+proj=utm +zone=32 +datum=WGS84 +units=ft"
VRT = """<VRTDataset rasterXSize="80" rasterYSize="70"><GeoTransform>500000,5,0,5000350,0,-5</GeoTransform>
<VRTRasterBand dataType="Float64" band="1"><SimpleSource>
<SourceFilename relativeToVRT="1">{}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"""


@pytest.mark.parametrize(("name", "driver"), [("a.asc", "AAIGrid"), ("a.img", "HFA"), ("a.bin", "ENVI")])
def test_other_formats_are_read_whole_or_not_at_all(site, name, driver):
    path = site.raster(name, driver=driver)
    assert_plane(site.read(path))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    assert "cut short" in site.refusal(path)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_text_grid_is_read_with_the_files_beside_it(site, encoding):
    text = site.raster("a.asc", driver="AAIGrid").read_text()
    inputs = site.read(site.write("a.asc", text.encode(encoding)))
    files = inputs.files
    assert_plane(inputs)
    assert all(path.is_file() for path in files.values())
    assert {"study.toml", "road.csv", "a.asc", "a.prj"} <= {path.name for path in files.values()}


def test_tiles_join_with_no_seam(site):
    site.raster("tile-west.tif", box=(0, 0, 200, 350))
    site.raster("tile-east.tif", box=(200, 0, 400, 350))
    site.raster("tile-far.tif", box=(9000, 0, 9100, 100))
    inputs = site.read("tile-*.tif")
    x = WEST + np.linspace(190, 210, 41)
    assert isinstance(inputs.problem.terrain, Grid)
    assert inputs.problem.terrain.elevation(x, 0 * x + SOUTH + 100) == pytest.approx(plane(x, SOUTH + 100))
    assert said(inputs, "tile-far.tif")
    assert sum(path.name.startswith("tile") for path in inputs.files.values()) == 3


def test_a_later_survey_overrides_where_it_has_data(site):
    site.raster("new.tif", lambda x, y: np.where(x < WEST + 200, plane(x, y) + 2, np.nan))
    points = scattered()
    site.write("newer.csv", table(points[points[:, 1] > SOUTH + 180] + [0, 0, 5], "E,N,Z"))
    terrain = site.read(["ground.tif", "new.tif", "newer.csv"]).problem.terrain
    x, y = WEST + np.array([150, 240, 300]), SOUTH + np.array([100, 100, 230])
    assert isinstance(terrain, Layered)
    assert terrain.elevation(x, y) - plane(x, y) == pytest.approx([2, 0, 5], abs=1e-3)


def test_a_later_survey_may_have_keys_of_its_own(site):
    site.write("feet.csv", table((scattered() + np.array([0, 0, 1])) / FOOT, "E,N,Z"))
    assert_plane(site.read(terrain__later=[{"path": "feet.csv", "units": "ft"}]), lift=1)


@pytest.mark.parametrize("blank", [np.nan, -9999.0, 1e38, -32768.0])
def test_no_data_is_a_hole_even_if_undeclared(site, blank):
    def holed(x, y):
        return np.where(np.hypot(x - WEST - 180, y - SOUTH - 115) < 6, blank, plane(x, y))

    problem = site.read(site.raster("holed.tif", holed)).problem
    x, y = np.meshgrid(WEST + np.arange(160, 200.0), SOUTH + np.arange(95, 125.0))
    errors = problem.terrain.elevation(x, y) - plane(x, y)
    assert np.isnan(errors).any()
    assert np.nanmax(np.abs(errors)) < 1e-9
    assert [first < 80 < last for first, last in problem.narrowed_ranges] == [True]


def test_a_change_beyond_reach_changes_no_array(site):
    before = site.read().problem.terrain
    site.raster("ground.tif", lambda x, y: plane(x, y) + 9 * (np.hypot(x - WEST - 180, y - SOUTH - 170) < 20))
    after = site.read().problem.terrain
    assert np.array_equal(before.tiles, after.tiles, equal_nan=True)


@pytest.mark.parametrize(("height_unit", "keys"), [(FOOT, {}), (1.0, {"terrain__height_units": "m"})])
def test_a_grid_in_feet_under_a_baseline_in_metres(site, height_unit, keys):
    site.raster("feet.tif", lambda x, y: plane(x, y) / height_unit, unit=FOOT, crs=IN_FEET)
    inputs = site.read("feet.tif", **keys)
    assert_plane(inputs, 1e-6)
    assert said(inputs, "terrain.height_units") == (not keys)


def test_the_unit_of_height_comes_from_a_compound_crs(site):
    site.raster("mixed.tif", lambda x, y: plane(x, y) / FOOT, crs=f"{UTM}+8228")
    assert_plane(site.read("mixed.tif"), 1e-6)


def test_a_grid_in_degrees_is_projected(site):
    longitude, latitude = np.meshgrid(8.999 + 1e-4 * np.arange(80), 45.158 - 1e-4 * np.arange(60))
    heights = plane(*Transformer.from_crs(4326, UTM, always_xy=True).transform(longitude, latitude))
    cells = rasterio.Affine(1e-4, 0, 8.999 - 5e-5, 0, -1e-4, 45.158 + 5e-5)
    site.grid("degrees.tif", heights, crs="EPSG:4326", transform=cells)
    assert "baseline.crs" in site.refusal("degrees.tif")
    assert_plane(site.read("degrees.tif", baseline__crs=32632))


def test_only_the_corridor_of_a_huge_grid_is_read(site):
    cells = rasterio.Affine(5, 0, WEST - 128_000, 0, -5, SOUTH + 350 + 128_000)
    shape = {"height": 51_200, "width": 51_200, "count": 1, "dtype": "float32", "transform": cells}
    with (
        rasterio.open(
            site.folder / "huge.tif", "w", tiled=True, sparse_ok=True, BIGTIFF="YES", **shape
        ) as huge,
        rasterio.open(site.folder / "ground.tif") as small,
    ):
        huge.write(small.read(1), 1, window=((25_600, 25_670), (25_600, 25_680)))
    inputs = site.read("huge.tif")
    assert_plane(inputs)
    assert inputs.problem.terrain.tiles.nbytes < 100_000


def test_a_virtual_mosaic_may_name_only_local_rasters(site):
    inputs = site.read(site.write("all.vrt", VRT.format("ground.tif")))
    assert_plane(inputs)
    assert "ground.tif" in {path.name for path in inputs.files.values()}
    for tile in ("/vsizip/tiles.zip/a.tif", "all.vrt"):
        assert "not a raster on this disk" in site.refusal(site.write("all.vrt", VRT.format(tile)))


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_grid_with_no_place_is_refused(site):
    assert "where it lies" in site.refusal(site.grid("bare.tif", np.ones((9, 9))))
