import pytest

from hao_core.errors import InputError
from tests.studies import edit
from tests.warehouse.sites import FOOT, SOUTH, WEST, assert_plane
from warehouse.study_file.schema import StudyFile, known_keys, read_study

YARD = (3 * FOOT) ** 3


@pytest.mark.parametrize(
    "written", [r'"new\tiles.tif"', r'"new\\tiles.tif"', r"'new\tiles.tif'", r'["New\TILES.tif"]']
)
def test_windows_paths(site, written):
    site.write("new/tiles.tif", (site.folder / "ground.tif").read_bytes())
    edit(site.study, '"ground.tif"', written)
    assert site.read().files["terrain"].samefile(site.folder / "new" / "tiles.tif")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(site, encoding):
    site.study.write_bytes(f'name = "Forêt"\n{site.study.read_text()}'.replace("\n", "\r\n").encode(encoding))
    assert site.read().name == "Forêt"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cut = 4.0", "cut = 4,0", ["line 18", "cut = 4,0", "decimal point"]),
        ("width = 6", "width = 6 m", ["width = 6 m", "no unit"]),
        ("width = 6", "width = -6", ["road.width = -6", "above 0"]),
        ("width = 6", "widht = 6", ["road.widht", "road.width?"]),
        ("half_width = 10", "", ["corridor.half_width is missing"]),
        ('"ground.tif"', '"grund.tif"', ["terrain.path", "Did you mean ground.tif?"]),
        ('"ground.tif"', '"ground.tif"\nunits = "yards"', ["terrain.units", '"yards"', "us-ft"]),
        ("[terrain]", 'units = "imperial"\n[terrain]', ["units = 'imperial'", "'us'"]),
        ('"road.csv"', '"road.csv"\nto_station = "1+2+3"', ["baseline.to_station", "1+250.00"]),
        ('"road.csv"', '"road.csv"\nto_station = 900', ["baseline.to_station = 900", "0+328.54"]),
    ],
)
def test_an_error_names_the_file_the_key_and_the_fix(site, old, new, words):
    edit(site.study, old, new)
    message = site.refusal()
    assert [word for word in ["study.toml", *words] if word not in message] == []


def test_a_study_in_us_units_becomes_metres(site):
    pits = [{"name": "a", "station": "2+00", "price": 3, "capacity": 1000}]
    points = [{"x": WEST + 200, "y": SOUTH + 100, "elevation": 670}]
    road = {"width": 20, "cut_slope": 1, "fill_slope": 2}
    inputs = site.read(units="us", road=road, borrow_pits=pits, control_points=points, costs__pavement=9)
    settings = inputs.problem.settings
    assert inputs.frame.report_units == "us"
    assert (settings.road.width, settings.road.fill_slope, settings.road.reach) == (20 * FOOT, 2, 60)
    assert (settings.standards.min_k_sag, settings.standards.max_grade) == (5 * FOOT, 8)
    costs, pit, point = settings.costs, settings.borrow_pits[0], settings.control_points[0]
    assert (costs.cut, costs.haul, costs.pavement) == pytest.approx((4 / YARD, 0.004 / YARD / FOOT, 9 / FOOT))
    assert (pit.station, pit.price, pit.capacity) == pytest.approx((200 * FOOT, 3 / YARD, 1000 * YARD))
    assert (point.x, point.elevation) == pytest.approx((WEST + 200, 670 * FOOT))


def test_a_material_has_its_surface_read(site):
    inputs = site.read(materials=[{"name": "rock", "surface": {"path": "ground.tif"}}])
    inputs.problem.terrain = inputs.problem.surfaces["rock"]
    assert_plane(inputs)
    assert "materials.rock.surface" in inputs.files


def test_overrides_reach_into_tables_and_lists(site):
    pits = [{"name": "a", "station": 0, "price": 1}]
    study = read_study(site.study, overrides={"costs.cut": 5, "waste_pits": pits, "waste_pits[1].price": 7})
    assert (study.costs.cut, study.waste_pits[0].price, pits[0]["price"]) == (5, 7, 1)
    with pytest.raises(InputError, match="cannot be set"):
        read_study(site.study, overrides={"costs.cut.rock": 5})


def test_known_keys_include_those_of_the_files():
    assert {"terrain.later.path", "corridor.widths.left", "costs.cut"} <= set(known_keys(StudyFile))
