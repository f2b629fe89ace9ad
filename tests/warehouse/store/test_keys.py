"""No setting and no input file can change a design and leave its key as it was."""

import re
from contextlib import suppress

import numpy as np
import pytest
import shapely
import tomlkit

from hao_core import InputError
from tests.everything import FIELD, GULLY, write_everything, write_shape
from tests.studies import SOUTH, WEST, knoll, write_ground
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.storing import ingest
from warehouse.store.problems import load_problem
from warehouse.store.runs import Request
from warehouse.store.workspace import Workspace
from warehouse.study_file.dimensions import tables_in
from warehouse.study_file.fingerprint import fingerprint
from warehouse.study_file.overrides import overridden
from warehouse.study_file.parsing import read_tables
from warehouse.study_file.schema import read_study
from warehouse.study_file.sources import Source

SHAPES = {
    "area": shapely.box(WEST + 20, SOUTH + 20, WEST + 540, SOUTH + 320),
    "road": shapely.LineString([(WEST + 450, SOUTH + 50), (WEST + 450, SOUTH + 250)]),
    "river": GULLY,
    "zone": FIELD,
    **{
        f"plot{n}": shapely.box(WEST + 150 + 40 * n, SOUTH + 200, WEST + 170 + 40 * n, SOUTH + 220)
        for n in range(4)
    },
}
MORE = {
    "route.area.path": "area.csv",
    "route.via": [{"x": WEST + 275, "y": SOUTH + 100}],
    "zones[1].path": "zone.csv",
    "materials[1].surface.path": "rock.tif",
    "crossings": [{"path": "river.csv", "above": 2, "price": 10}],
    "bridges.required_areas": [{"path": "plot0.csv"}],
    "bridges.forbidden_areas": [{"path": "plot1.csv"}],
    "tunnels.required_areas": [{"path": "plot2.csv"}],
    "tunnels.forbidden_areas": [{"path": "plot3.csv"}],
    "costs.wall": 50,
    "walls": {},
    "switchbacks.radius": 12,
    "pitches": {"sustained_grade": 5, "max_length": 100},
    "sidecast.max_cross_slope": 50,
    "simple_profile": {},
    "topsoil": {"depth": 0.2, "price": 1},
    "road.pavement": [{"name": "gravel", "thickness": 0.2, "price": 30}],
    "road.widening": [{"radius": 40, "width": 1}],
    "road.cut_benches": {"height": 6, "width": 2},
    "road.fill_benches": {"height": 6, "width": 2},
    "waste_pits": [{"name": "tip", "x": WEST + 300, "y": SOUTH + 100, "price": 1}],
}
# These say how to read a file, so they count only through what is read.
_OF_A_FILE = "|".join([*Source.model_fields, "path", "name", "where", "label", "fields", r"\w+_field"])
READING = re.compile(rf"name|(terrain|.*\.surface)\..*|.*\.({_OF_A_FILE})")


@pytest.fixture
def study(tmp_path):
    path = write_everything(tmp_path / "study", "metric")
    write_ground(path.with_name("rock.tif"), lambda x, y: knoll(x, y) - 3)
    for name, shape in SHAPES.items():
        write_shape(path.with_name(f"{name}.csv"), shape)
    return path


@pytest.fixture
def key_with(study, tmp_path):
    def key(overrides):
        workspace, inputs = Workspace.open(tmp_path / "ws"), read_inputs(study, overrides=MORE | overrides)
        source = ingest(workspace, inputs)
        stored, given = load_problem(workspace, source.problem), inputs.problem
        assert stored.settings.model_dump(exclude={"search"}) == given.settings.model_dump(exclude={"search"})
        return Request(source=source, method="multistart").key

    return key


def leaves(table, prefix=""):
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if not any(tables_in(field.annotation)):
            yield prefix + name, value
        elif isinstance(value, tuple):
            yield from (leaf for row in value[:1] for leaf in leaves(row, f"{prefix}{name}[1]."))
        elif value is not None:
            yield from leaves(value, f"{prefix}{name}.")


def other_values(value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [value + (1 if isinstance(value, int) else 0.25)]
    return [one for one in (7, 60, "us", "sloped", ["bridge"]) if one != value]


def test_each_setting_is_in_the_key(study, key_with):
    keys, refused = {key_with({}): ""}, []
    for name, value in leaves(read_study(study, overrides=MORE)):
        if READING.fullmatch(name):
            continue
        for other in other_values(value):
            with suppress(InputError):
                assert keys.setdefault(key_with({name: other}), name) == name
                break
        else:
            refused.append(name)

    assert len(keys) > 140
    # Each of these cannot stand beside another key of this study.
    assert {name.rpartition(".")[2] for name in refused} == {"lon", "lat", "station", "catchment", "below"}


@pytest.mark.parametrize("name", [*SHAPES, "pond", "field", "stream", "ground", "rock"])
def test_each_file_is_in_the_key(study, key_with, name):
    study.write_text(tomlkit.dumps(overridden(read_tables(study), MORE)), encoding="utf-8")
    if name == "road":
        tables = read_tables(study)
        del tables["route"]["end"]
        study.write_text(
            tomlkit.dumps(overridden(tables, {"route.end_on.path": "road.csv"})), encoding="utf-8"
        )
    before = key_with({}), fingerprint(study)

    if name in ("ground", "rock"):
        write_ground(study.with_name(f"{name}.tif"), lambda x, y: knoll(x, y) - 1)
    else:
        path = study.with_name(f"{name}.csv")
        write_shape(path, shapely.LineString(np.loadtxt(path, delimiter=",", skiprows=1) + 1))

    assert key_with({}) != before[0]
    assert fingerprint(study) != before[1]
