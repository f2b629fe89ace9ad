"""Files from other programs. Expected values are the files' own, or another file's of the same ground."""

import numpy as np
import pytest

from hao_core.geometry.fitting import Fitter
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference
from warehouse.formats.landxml.alignments import read_alignment
from warehouse.formats.landxml.document import Document
from warehouse.ingest.describing import describe
from warehouse.lines.baseline import course_of, plan_of

KLINGENBERG = "landxml-rib-stratis/Mainbruecke_Klingenberg.xml"


def ground_gap(first, second):
    line = first.problem.baseline.centreline
    x, y = (line.at(np.linspace(0, line.length, 200))[:, :2, None] + [-4, 0, 4]).transpose(1, 0, 2)
    return np.abs(first.problem.terrain.elevation(x, y) - second.problem.terrain.elevation(x, y))


def test_lengths_match_those_that_the_files_state(formats):
    checked = 0
    for path in formats.glob("landxml-*/*.[xX][mM][lL]"):
        document = Document(path, Journal(), with_meshes=False)
        for element in document.root.iter("{*}Alignment"):
            course = course_of(read_alignment(document, element), document.reference, Reference(), 1.0)
            stated = float(element.get("length")) * document.reference.unit
            assert course.line.length == pytest.approx(stated, abs=0.01), path.name
            if element.get("name") not in ("KREIS1", "KREIS2", "A1"):  # two circles, and a 41 degree corner
                assert plan_of(course, Fitter(15, 0, 1)).plan.length == pytest.approx(stated, abs=0.01)
            checked += 1
    assert checked == 18


def test_clothoids_laid_out_from_their_intersection_points_end_where_the_files_say(formats):
    gaps = []
    for path in formats.glob("landxml-*/*.[xX][mM][lL]"):
        document = Document(path, Journal(), with_meshes=False)
        for element in document.root.iter("{*}Alignment"):
            if spirals := element.findall(".//{*}Spiral"):
                course = course_of(read_alignment(document, element), document.reference, Reference(), 1.0)
                traced = plan_of(course, Fitter(15, 0, 1))
                ends = traced.plan.centreline.at(traced.plan.stations)[:, :2]
                for point in (spiral.find(f"{{*}}{tag}") for spiral in spirals for tag in ("Start", "End")):
                    stated = np.array(point.text.split()[1::-1], float) * document.reference.unit
                    gaps += [np.hypot(*(ends - stated).T).min()] * traced.is_exact
    # The one other alignment has a corner, and so is fitted.
    assert len(gaps) == 36 and max(gaps) < 1e-3


def test_the_grid_and_the_lidar_of_one_tile_agree(site, formats):
    road, keys = formats / "france-ign/road.geojson", {"standards__min_radius": 15}
    grid = site.read(formats / "france-ign/exemple_mnt.tif", road, **keys)
    assert np.median(ground_gap(grid, site.read(formats / "las-ign/exemple_nuage.laz", road, **keys))) < 0.1


@pytest.mark.parametrize(
    ("terrain", "name"), [(KLINGENBERG, "10"), ("xsections-klingenberg/A1_surface10.csv", [])]
)
def test_sections_agree_with_the_surface_that_they_were_cut_from(site, formats, terrain, name):
    keys = {"baseline__name": "A1", "baseline__from_station": 245, "baseline__to_station": 340}
    tin = site.read(formats / KLINGENBERG, formats / KLINGENBERG, terrain__name="DGM-Klingenberg", **keys)
    sections = site.read(formats / terrain, formats / KLINGENBERG, terrain__name=name, **keys)
    assert np.nanmedian(ground_gap(tin, sections)) < 0.02


def test_a_profile_in_survey_feet_lies_on_its_ground_in_metres(site, formats):
    folder = formats / "landxml-indiana"
    inputs = site.read(
        folder / "Combined Terrain tin file.xml", folder / "PR_Twin_Branch_section_alignment.xml"
    )
    assert inputs.drawn_profile[0, 1] == pytest.approx(inputs.problem.end_elevations[0], abs=0.05)


def test_contours_agree_with_the_faces_that_they_were_drawn_from(site, formats):
    path = formats / "dxf-bad-muskau/BadMuskau_DGM.dxf"
    site.write("road.csv", "x,y,radius\n33479480,5709180,0\n33479477,5709225,0\n")
    assert (
        np.nanmedian(ground_gap(site.read(path), site.read(path, terrain__name="HTW_LINIEN_HOEHENLINIEN")))
        < 0.2
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("dem-in-degrees/enogeo.tif", "Units: degrees"),
        ("france-ign/exemple_bdtopo.gpkg", 'Layer "troncon_de_route": 4 features'),
        ("points-pnezd-charlotte/topo0.asc", "Rows: 1,311"),
        ("points-xyz-grid/ElevationGrid.txt", "x 679174.00 to 679259.00"),
        ("landxml-aplitop-mdt/SectionedSurface-Aplitop-1.XML", "the road and not the ground"),
    ],
)
def test_descriptions(formats, name, words):
    assert words in "\n".join(describe(formats / name))
