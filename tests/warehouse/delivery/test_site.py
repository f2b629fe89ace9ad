"""What a study says of its site is in every export."""

import html

import ezdxf
import ifcopenshell
import numpy as np
import pyogrio.raw
import pytest
import shapely
from lxml import etree

from tests.footprints import footprint_on
from tests.roads import item
from tests.studies import SOUTH, WEST
from tests.warehouse.cases import BLOCK, PIT
from warehouse.store.problems import load_problem

POND = shapely.Point(WEST + 275, SOUTH + 165).buffer(6)


def layer(case, name):
    _, _, shapes, fields = pyogrio.raw.read(case.folder.joinpath("alignment.gpkg").read_bytes(), layer=name)
    return shapely.from_wkb(shapes), [column.tolist() for column in fields]


def test_the_store_gives_the_site_back(cases):
    case = cases("site")
    stored, read = load_problem(case.workspace, case.run.source.problem), case.inputs.problem
    for kind in ("no_go", "land", "crossings"):
        (first,), (second,) = getattr(stored.site, kind), getattr(read.site, kind)
        assert (first.name, first.price, first.shape) == (second.name, second.price, second.shape)
    assert stored.settings.standards.from_speed.keys() == {"min_radius"}


@pytest.mark.filterwarnings("ignore:File /vsimem")
def test_the_geopackage_holds_the_footprint_that_was_billed_and_what_it_meets(cases):
    case = cases("site")
    (footprint,), _ = layer(case, "footprint")
    billed = [item(case.design, label).quantity for label in ("land", f"land: {PIT}")]
    (wood,), attributes = layer(case, "land")
    assert attributes == [[PIT], [0.3]]
    assert [footprint.difference(wood).area, footprint.intersection(wood).area] == pytest.approx(billed)
    assert footprint.buffer(0.05).contains(footprint_on(case.inputs.problem, case.design))
    (pond,), attributes = layer(case, "no_go")
    assert attributes == [[BLOCK]] and pond.equals(POND) and pond.disjoint(footprint)
    assert {"crossing", "pass through"} <= set(layer(case, "points")[1][0])


def _in_dxf(case):
    space = ezdxf.readfile(case.folder / "alignment.dxf").modelspace()
    names = ("NO-GO-AREA", "PRICED-LAND", "LINE-TO-CROSS", "ROAD-EDGE")
    return [line.get_points("xy") for name in names for line in space.query(f'*[layer=="{name}"]')]


def _in_landxml(case):
    lists = etree.parse(case.folder / "alignment.xml").iterfind(".//{*}PlanFeature//{*}PntList2D")
    return [np.array(points.text.split(), float).reshape(-1, 2)[:, ::-1] for points in lists]


def _in_ifc(case):
    model = ifcopenshell.file.from_string((case.folder / "alignment.ifc").read_text(encoding="utf-8"))
    notes = sorted(model.by_type("IfcAnnotation"), key=lambda note: note.id())
    return [note.Representation.Representations[0].Items[0].Points.CoordList for note in notes]


@pytest.mark.parametrize("lines_in", [_in_dxf, _in_landxml, _in_ifc])
def test_drawings_hold_the_site_and_the_widened_edges(cases, lines_in):
    case = cases("site")
    pond, _, brook, left, right = lines_in(case)
    assert shapely.Polygon(pond).symmetric_difference(POND).area < 1e-4
    assert shapely.LineString(brook).distance(shapely.Point(WEST + 400, SOUTH + 150)) < 1e-6
    paved = shapely.Polygon([*left, *right[::-1]]).area
    assert paved - 6 * case.design.length == pytest.approx(item(case.design, "widening").quantity, rel=0.02)


def test_the_limits_to_stake_lie_beyond_the_widened_edge(cases):
    case, found = cases("site"), []
    for side in ("left", "right"):
        widening, offset = (
            case.column("setting-out.csv", f"{side} {name} (m)") for name in ("widening", "offset")
        )
        assert (offset >= 3 + widening - 1e-3).all()
        found.append(widening.max())
    assert max(found) == 0.8


def test_the_report_itemises_the_site_and_says_where_standards_came_from(cases):
    case = cases("site")
    page = html.unescape((case.folder / "report.html").read_text(encoding="utf-8"))
    for words in (
        "crossing: brook",
        "Room left to the no-go areas",
        "with V = 30 km/h, e = 6 %",
        "the study file",
        "Vertical curves: ",
    ):
        assert words in page
    table = page.partition('id="by-curves"')[2].partition("</table>")[0]
    assert len(case.run.result.by_curves) == 2
    assert all(f"{road.cost:,.0f}" in table for road in case.run.result.by_curves)
