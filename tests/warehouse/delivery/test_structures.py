"""A bridge, a tunnel and a culvert, from the study file to every output."""

import re
import shutil

import ezdxf
import ifcopenshell
import numpy as np
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
from lxml import etree

from hao_core import InputError
from tests.roads import item
from tests.studies import STUDY, WEST, edit, write_study
from tests.warehouse.cases import PIT, write_shape, write_structures_study
from tests.warehouse.delivery.test_surface import surface_of
from warehouse.common.units import Units
from warehouse.ingest.inputs import read_inputs
from warehouse.store.problems import load_problem, store_problem
from warehouse.store.views import connect
from warehouse.store.workspace import Workspace
from warehouse.study_file.schema import read_study
from warehouse.study_file.typical_prices import typical_prices

KINDS = ["bridge", "tunnel", "culvert"]


@pytest.fixture
def built(cases):
    return cases("structures")


def test_they_are_in_the_result_the_tables_and_the_warehouse(built):
    listed = built.json("design.json")["optimized"]["structures"]
    assert [one["kind"] for one in listed] == KINDS
    assert built.design.meets_standards
    for kind, one in zip(KINDS, listed, strict=True):
        assert one["cost"] == pytest.approx(sum(i.cost for i in built.design.items if i.kind == kind))
    assert built.column("structures.csv", "cost") == pytest.approx([one["cost"] for one in listed], abs=1e-3)
    assert built.table("structures.csv")[2]["stream"] == "'" + PIT
    query = "select kind, cost from structures where run = ? and role = 'optimized' order by from_station"
    rows = connect(built.workspace).execute(query, [built.run.id]).fetchall()
    assert rows == [(one["kind"], one["cost"]) for one in listed]
    stakes = {row["point"]: row for row in built.table("setting-out.csv")}
    assert (
        float(next(row for name, row in stakes.items() if "tunnel-end" in name)["station (m)"])
        == listed[1]["to_station"]
    )


def test_spoil_is_in_the_mass_haul_and_not_in_the_cut(built):
    spoil, cut, fill = (
        built.column("quantities.csv", f"{name} (m³)").sum() for name in ("tunnel spoil", "cut", "fill")
    )
    assert spoil == pytest.approx(40 * built.design.structures[1].length, abs=0.1)
    assert cut == pytest.approx(item(built.design, "cut").quantity, abs=0.1)
    assert built.column("quantities.csv", "mass ordinate (m³)")[-1] == pytest.approx(
        spoil + cut - fill, abs=0.1
    )


def test_each_has_its_own_surface_where_the_earthwork_has_a_gap(built):
    for one in built.design.structures[:2]:
        middle = np.array([(one.from_station + one.to_station) / 2])
        x, y = built.design.plan.centreline.at(middle)[:, :2].T
        assert surface_of(built, f"{one.kind}s")(x, y) == pytest.approx(
            built.design.elevation(middle), abs=0.01
        )
        assert np.isnan(surface_of(built, "finished")(x, y))


def test_they_are_in_the_drawings(built, tmp_path):
    layers = shutil.copy(
        built.folder / "alignment.gpkg", tmp_path
    )  # pyogrio reads a ! in a path as an archive
    bridge, tunnel, culvert = built.design.structures
    (element,) = etree.parse(built.folder / "alignment.xml").iter("{*}BridgeElement")
    assert [float(element.get(end)) for end in ("staStart", "staEnd")] == [
        bridge.from_station,
        bridge.to_station,
    ]
    outlines = ezdxf.readfile(built.folder / "alignment.dxf").modelspace().query("LWPOLYLINE")
    assert {kind.upper() for kind in KINDS} <= {outline.dxf.layer for outline in outlines}
    model = ifcopenshell.open(built.folder / "alignment.ifc")
    assert sorted(facility.Name for facility in model.by_type("IfcFacility")) == ["bridge 1", "tunnel 1"]
    shapes = {
        layer: shapely.from_wkb(pyogrio.raw.read(layers, layer=layer)[2])
        for layer in ("structures", "culverts")
    }
    assert shapely.area(shapes["structures"]) == pytest.approx(
        [6 * bridge.length, 6 * tunnel.length], rel=1e-3
    )
    assert shapely.length(shapes["culverts"]) == pytest.approx([culvert.length])


def test_what_a_site_demands_is_stored_and_is_in_the_key(tmp_path):
    study, workspace = write_structures_study(tmp_path), Workspace.open(tmp_path / "workspace")
    write_shape(tmp_path / "rail.json", shapely.LineString([(430, 9), (430, 330)]))
    more = '[[crossings]]\npath = "rail.json"\nabove = 2\nspan = 9\n'
    more += '[[tunnels.forbidden_areas]]\npath = "marsh.json"\n'
    edit(study, "[[no_go]]", more + "[[no_go]]")
    key = store_problem(workspace, read_inputs(study).problem)
    site = load_problem(workspace, key).site
    assert (site.no_go[0].passed_by, site.crossings[0].above, site.crossings[0].span) == (("bridge",), 2, 9)
    assert (len(site.no_tunnel_areas), len(site.streams)) == (1, 2)
    edit(study, "above = 2", "above = 3")
    assert store_problem(workspace, read_inputs(study).problem) != key


def test_a_site_that_was_stored_without_rules_still_opens(cases, tmp_path):
    workspace, problem = Workspace.open(tmp_path), cases("site").inputs.problem
    key = store_problem(workspace, problem)
    for path in (tmp_path / "site_features").iterdir():
        pq.write_table(pq.read_table(path).drop_columns("rules"), path)
    assert load_problem(workspace, key).site.crossings[0].price == 500


def test_streams_come_from_the_terrain(tmp_path):
    """Some 155 m of each valley lie upstream of the road. One is 370 m wide, and the other 60 m."""

    def valleys(x, y):
        return 100 - 0.02 * y + 0.1 * np.interp(x, [0, 170, 370, 400, 430, 560], [170, 0, 200, 170, 200, 70])

    def crossed(catchment):
        text = f"{STUDY}[culverts]\nprice = 200\ncatchment = {catchment}\n"
        inputs = read_inputs(write_study(tmp_path, text, ground=valleys))
        return inputs.problem.streams.on(inputs.problem.baseline.centreline).spots[:, 0] - WEST, inputs.notes

    assert crossed(3000)[0] == pytest.approx([170, 400], abs=3)
    assert crossed(15_000)[0] == pytest.approx([170], abs=5)
    assert "No stream near the road drains culverts.catchment = 900,000 m²" in crossed(900_000)[1][0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("price = 350\n", "", "bridges.price"),
        ("wall = 150.0", "", "costs.wall is missing"),
        ("headwall = 500", "catchment = 9000", "and not both"),
        ('passed_by = "bridge"', 'passed_by = "viaduct"', "viaduct"),
        (
            "[[no_go]]",
            "[[tunnels.required]]\nfrom_station = 900\nto_station = 950\n[[no_go]]",
            "off the baseline",
        ),
        ("[[no_go]]", '[[crossings]]\npath = "streams.json"\nspan = 5\n[[no_go]]', "needs above"),
    ],
)
def test_bad_input_names_the_file_and_the_fix(tmp_path, old, new, words):
    edit(study := write_structures_study(tmp_path), old, new)
    with pytest.raises(InputError, match=f"(?s)study.toml.*{words}"):
        read_inputs(study)


def test_the_typical_prices_are_a_study_once_they_are_no_comments(tmp_path):
    lines = "\n".join(typical_prices(Units(), set()))
    study = read_study(write_study(tmp_path, STUDY + re.sub(r"(?m)^# ", "", lines)))
    assert (study.bridges.price, study.tunnels.area, study.culverts.catchment) == (2000, 75, 50_000)
    assert "# price = 190 " in "\n".join(typical_prices(Units(0.3048), set()))
