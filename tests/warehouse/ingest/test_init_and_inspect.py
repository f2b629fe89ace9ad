import tomllib

import pytest

from flows.cli.init import init
from flows.cli.inspect import inspect
from hao_core.errors import InputError
from tests.warehouse.sites import FOOT, alignment, assert_road, landxml, road_pieces, surface
from warehouse.ingest.inputs import read_inputs


def first_study(site, terrain, baseline, *keys):
    out = site.folder / "new" / "study.toml"
    init(site.folder / terrain, site.folder / baseline, out=out, keys=keys, force=True)
    return tomllib.loads(out.read_text(encoding="utf-8")), read_inputs(out)


def test_init_writes_a_study_whose_standards_the_baseline_meets(site):
    site.raster("steep.tif", lambda x, y: 0.3 * (x - x.min()))
    tables, inputs = first_study(site, "steep.tif", "road.csv")
    start, end = inputs.problem.end_elevations
    assert_road(inputs)
    assert tables["terrain"]["path"] == "../steep.tif"
    assert tables["standards"]["min_radius"] <= 50
    assert tables["standards"]["max_grade"] > 100 * (end - start) / inputs.problem.baseline.length


def test_init_writes_us_units_for_a_baseline_in_feet(site):
    site.write("road.xml", landxml(alignment(road_pieces(FOOT)), "foot"))
    tables, inputs = first_study(site, "ground.tif", "road.xml")
    assert_road(inputs)
    assert tables["units"] == "us"
    assert inputs.problem.settings.corridor.half_width == pytest.approx(20, rel=0.02)


def test_init_admits_the_design_profile(site):
    points = '<PVI>0 201</PVI><ParaCurve length="60">100 211.5</ParaCurve><PVI>330 211.5</PVI>'
    site.write("road.xml", landxml(alignment(extra=f"<Profile><ProfAlign>{points}</ProfAlign></Profile>")))
    standards = first_study(site, "ground.tif", "road.xml")[0]["standards"]
    assert (standards["max_grade"], standards["min_k_crest"]) == (11, 5.7)  # 10.5 %, and 60 m over that


def test_init_keeps_to_the_part_that_has_ground(site):
    site.raster("west.tif", box=(0, 0, 200, 350))
    tables, inputs = first_study(site, "west.tif", "road.csv")
    assert 90 <= tables["baseline"]["to_station"] <= 97.5
    assert inputs.problem.baseline.length == pytest.approx(tables["baseline"]["to_station"])


def test_init_asks_where_it_cannot_tell_and_overwrites_nothing(site):
    site.write("two.xml", landxml(surface("Design", lift=1) + surface("2024")))
    with pytest.raises(InputError, match=r"(?s)terrain\.name.*--set"):
        first_study(site, "two.xml", "road.csv")
    assert first_study(site, "two.xml", "road.csv", "terrain.name=2024")[1].problem.end_elevations == (
        201,
        204,
    )
    with pytest.raises(InputError, match="exists already"):
        init(site.folder / "ground.tif", site.folder / "road.csv", out=site.study)


def test_inspect_gives_kind_names_units_crs_and_extent(site, capsys):
    inspect(
        site.write("all.xml", landxml(surface() + alignment(), extra='<CoordinateSystem epsgCode="32632"/>'))
    )
    printed = capsys.readouterr().out
    for words in (
        "LandXML",
        '"Ground"',
        '"Road": length 328.540',
        "Units: m",
        "EPSG:32632",
        "x 500000.00 to 500400.00",
    ):
        assert words in printed


@pytest.mark.parametrize(
    ("preset", "speed", "sight", "grade"),
    [
        ("nz-secondary-mountain", 40, 50, 14),
        ("60kmh", 60, 85, 7.5),
        ("35 mph", 35 * 1.609344, 250 * FOOT, 7.684),
    ],
)
def test_init_writes_the_standards_of_a_preset(site, preset, speed, sight, grade):
    out = site.folder / "preset.toml"
    init(site.folder / "ground.tif", site.folder / "road.csv", out=out, preset=preset)
    standards = read_inputs(out).problem.settings.standards
    assert (standards.design_speed, standards.needed_sight, standards.max_grade) == pytest.approx(
        (speed, sight, grade), rel=1e-4
    )
    assert "AASHTO" in out.read_text(encoding="utf-8")


def test_init_names_the_presets_when_it_is_given_another(site):
    with pytest.raises(InputError, match="Did you mean 60kmh"):
        init(
            site.folder / "ground.tif", site.folder / "road.csv", out=site.folder / "new.toml", preset="60km"
        )
