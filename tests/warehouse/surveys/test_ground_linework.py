"""Points, contours and breaklines as ground, in map files, drawings and LandXML."""

import re

import ezdxf
import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.warehouse.sites import (
    FOOT,
    ORIGIN,
    SOUTH,
    UTM,
    WEST,
    alignment,
    assert_plane,
    landxml,
    plane,
    said,
    scattered,
    surface,
)
from warehouse.ingest.describing import describe

LEVELS = np.arange(193, 213, 0.5)
CONTOURS = [[(WEST + (z - 200 + 0.02 * y) / 0.03, SOUTH + y) for y in (0, 175, 350)] for z in LEVELS]


def write_map(path, shapes, layer=None, **fields):
    kind = shapes[0].geom_type + " Z" * shapes[0].has_z
    columns = [np.asarray(values) for values in fields.values()]
    driver = "KML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        columns,
        list(fields),
        layer=layer,
        driver=driver,
        geometry_type=kind,
        crs=UTM,
    )
    return path


def on_the_plane(rows):
    return [(x, y, plane(x, y)) for x, y in rows]


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson", "kml"])
@pytest.mark.parametrize("form", ["points", "spot heights", "contours", "3D lines"])
def test_any_map_file_is_ground(site, suffix, form):
    points = scattered(600)
    shapes, fields = {
        "points": (shapely.points(points), {}),
        "spot heights": (shapely.points(points[:, :2]), {"no": np.arange(600), "Elevation": points[:, 2]}),
        "contours": (shapely.linestrings(CONTOURS), {"ELEV": LEVELS.astype(str).astype(object)}),
        "3D lines": (shapely.linestrings([on_the_plane(line) for line in CONTOURS]), {}),
    }[form]
    path = write_map(site.folder / f"survey.{suffix}", shapes, **fields)
    assert_plane(site.read(path, baseline__crs=UTM))
    assert any(line.startswith("Ground layer") for line in describe(path))


@pytest.mark.parametrize("spacing", [40, 80, 150])
def test_contours_beyond_the_corridor_count_where_they_are_far_apart(site, spacing):
    rows = SOUTH + np.arange(-290, 700, spacing)
    lines = shapely.linestrings([on_the_plane([(WEST - 200, y), (WEST + 700, y)]) for y in rows])
    inputs = site.read(write_map(site.folder / "sparse.shp", lines))
    assert_plane(inputs)
    assert inputs.problem.narrowed_ranges == []


def test_triangles_in_a_map_are_faces(site):
    a, b, c, d = on_the_plane(ORIGIN + np.array([[0, 0], [400, 0], [400, 350], [0, 350]]))
    inputs = site.read(write_map(site.folder / "tin.gpkg", shapely.polygons([[a, b, c], [a, c, d]])))
    assert_plane(inputs, 1e-9)
    assert len(inputs.problem.terrain.faces) <= 2


def test_the_attribute_is_asked_for_unless_its_name_tells(site):
    lines = shapely.linestrings(CONTOURS)
    assert '"v1"' in site.refusal(write_map(site.folder / "a.shp", lines, v1=LEVELS))
    assert_plane(site.read("a.shp", terrain__height_field="V1"))
    assert "height_field" in site.refusal(write_map(site.folder / "b.shp", lines, z=LEVELS, elev=LEVELS + 9))
    assert_plane(site.read(write_map(site.folder / "c.shp", lines, ELEV_FT=LEVELS / FOOT)))


@pytest.mark.parametrize("blank", [np.nan, -9999, 0])
def test_a_contour_with_no_height_is_left_out_and_said_to_be(site, blank):
    levels = np.where(LEVELS == 203, blank, LEVELS)
    inputs = site.read(write_map(site.folder / "a.gpkg", shapely.linestrings(CONTOURS), ELEV=levels))
    assert_plane(inputs)
    assert said(inputs, "left out")


def test_of_two_layers_with_heights_one_must_be_named(site):
    path = write_map(site.folder / "a.gpkg", shapely.points(scattered()), "ground")
    write_map(path, shapely.linestrings([on_the_plane(CONTOURS[0])]), "road")
    assert_plane(site.read(path))
    write_map(path, shapely.points(scattered(50, 1) + np.array([0, 0, 20])), "trees")
    assert "terrain.name" in site.refusal(path)
    assert_plane(site.read(path, terrain__name="Ground"))


@pytest.mark.parametrize("pattern", ["{:g}", "C_{:.2f}", "CONTOUR-{:g}m", "Layer {:g}"])
def test_flat_contours_take_the_height_in_their_layers_name(site, pattern):
    drawing = ezdxf.new()
    for level, line in zip(LEVELS, CONTOURS, strict=True):
        drawing.modelspace().add_lwpolyline(line, dxfattribs={"layer": pattern.format(level)})
    drawing.modelspace().add_line((WEST, SOUTH + 100), (WEST + 400, SOUTH + 100))
    drawing.saveas(site.folder / "flat.dxf")
    if pattern.startswith("Layer"):
        assert 'on the layers "Layer 193"' in site.refusal("flat.dxf")
    else:
        assert_plane(inputs := site.read("flat.dxf"))
        assert said(inputs, "name of each layer")


@pytest.mark.parametrize("form", ["inserted", "attribute", "mirrored", "nested"])
def test_blocks_are_spot_heights(site, form):
    drawing = ezdxf.new()
    drawing.blocks.new("SPOT").add_line((-1, 0, 0), (1, 0, 3))
    space = drawing.blocks.new("SURVEY") if form == "nested" else drawing.modelspace()
    for x, y, z in scattered(400):
        if form == "attribute":
            space.add_blockref("SPOT", (x, y)).add_attrib("ELEV", str(z))
        elif form == "mirrored":
            space.add_blockref("SPOT", (-x, y, -z), dxfattribs={"extrusion": (0, 0, -1)})
        else:
            space.add_blockref("SPOT", (x, y, z))
    if form == "nested":
        drawing.modelspace().add_blockref("SURVEY", (0, 0, 0))
    drawing.saveas(site.folder / "spots.dxf")
    assert_plane(inputs := site.read("spots.dxf"))
    assert said(inputs, "400 block references")


def test_contours_in_a_block_lie_where_it_is_inserted(site):
    drawing = ezdxf.new()
    block = drawing.blocks.new("TOPO")
    for level, line in zip(LEVELS, CONTOURS, strict=True):
        block.add_lwpolyline(line - ORIGIN, dxfattribs={"elevation": level - 100})
    drawing.modelspace().add_blockref("TOPO", (WEST, SOUTH, 100))
    drawing.saveas(site.folder / "block.dxf")
    assert_plane(site.read("block.dxf"))


@pytest.mark.parametrize("as_contours", [False, True])
@pytest.mark.parametrize("in_definition", [False, True])
def test_triangles_do_not_cut_across_a_landxml_bank(site, as_contours, in_definition):
    spots = [
        f"{SOUTH + y} {WEST + x} {200 + 4 * (y > 100)}"
        for x in range(0, 401, 25)
        for y in (70, 85, 115, 150, 200, 280)
    ]
    lines = ""
    for y, z in ((97, 200), (103, 204)):
        a, b = f"{SOUTH + y} {WEST}", f"{SOUTH + y} {WEST + 400}"
        contour = f'<Contour elev="{z}"><PntList2D>{a} {b}</PntList2D></Contour>'
        lines += contour if as_contours else f"<Breakline><PntList3D>{a} {z} {b} {z}</PntList3D></Breakline>"
    if in_definition:
        points = "".join(f'<P id="{n}">{spot}</P>' for n, spot in enumerate(spots))
        body = f"<SourceData>{lines}</SourceData><Definition><Pnts>{points}</Pnts></Definition>"
    else:
        points = f"<DataPoints><PntList3D>{' '.join(spots)}</PntList3D></DataPoints>"
        body = f"<SourceData>{points}{lines}</SourceData>"
    inputs = site.read(
        site.write("bank.xml", landxml(f'<Surfaces><Surface name="EG">{body}</Surface></Surfaces>'))
    )
    found = inputs.problem.terrain.elevation(np.full(3, WEST + 187), SOUTH + np.array([96, 101.5, 104]))
    assert found == pytest.approx([200, 203, 204])
    assert said(inputs, "2 breaklines")


def test_the_file_that_is_written_east_first_is_the_one_blamed(site):
    site.write(
        "ground.xml",
        landxml(re.sub(r'">(\S+) (\S+) (\S+)</P>', r'">\2 \1 \3</P>', surface().replace("<P ", "\n<P "))),
    )
    site.write("road.xml", landxml(alignment(), extra='<CoordinateSystem epsgCode="32632"/>'))
    message = site.refusal("ground.xml", "road.xml")
    assert 'terrain.axis_order = "xy"' in message
    assert "baseline.axis_order" not in message
    assert_plane(site.read("ground.xml", "road.xml", terrain__axis_order="xy"))
    assert said(site.read("ground.xml", "road.xml", baseline__axis_order="xy"), "outside the area")
