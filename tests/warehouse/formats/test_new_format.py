"""A format and an export that exist only here, each added with one line."""

import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from tests.warehouse.sites import CORNERS, FOOT, assert_plane, assert_road, scattered
from warehouse.crs.reference import Reference
from warehouse.formats import exports, registry
from warehouse.formats.base.format import Format, Ground
from warehouse.ingest.describing import describe
from warehouse.lines.drawn import CandidateLines, Drawn
from warehouse.runs.outputs import write_outputs
from warehouse.runs.overwriting import check_spares_inputs
from warehouse.store.runs import load_run
from warehouse.store.workspace import Workspace
from warehouse.surveys.survey import cloud_survey

IN_FEET = Reference(unit=FOOT, height_unit=FOOT)


def numbers_of(path):
    return np.frombuffer(path.read_bytes()[8:], "<f8").reshape(-1, 3)


class FieldBook(Format):
    """Binary rows in feet: x, y and either a height or a radius."""

    name = "field book"

    def recognizes(self, head):
        return head.data.startswith(b"FIELDBK1")

    def describe(self, path, journal):
        return [f"{len(numbers_of(path))} rows"]

    def ground(self, request):
        return Ground([cloud_survey(request.path, None, IN_FEET, numbers_of(request.path))])

    def lines(self, request):
        rows = numbers_of(request.path)
        return CandidateLines([Drawn(request.path, None, IN_FEET, Plan(rows[:, :2], rows[1:-1, 2]))])


@pytest.fixture
def books(site, monkeypatch):
    monkeypatch.setattr(registry, "FORMATS", [FieldBook(), *registry.FORMATS])
    contents = {"ground.fbk": scattered(), "road.fbk": np.c_[CORNERS, [0, 50, 0]]}
    return [
        site.write(name, b"FIELDBK1" + (rows / FOOT).astype("<f8").tobytes())
        for name, rows in contents.items()
    ]


def test_a_study_is_read_with_a_new_format(site, books):
    inputs = site.read(*books)
    assert_plane(inputs)
    assert_road(inputs)
    assert describe(books[1]) == ["road.fbk: field book", "3 rows"]


def test_what_a_format_does_not_supply_is_refused_by_name(site, books):
    assert "is a field book, which holds no no_go[1]" in site.refusal(no_go=[{"path": str(books[1])}])
    assert "is a field book, which has no attributes" in site.refusal(*books, baseline__where={"id": 1})


def test_a_new_export_is_written_listed_and_kept_off_the_inputs(tmp_path, monkeypatch):
    def write(delivery, path):
        path.write_text(repr(delivery.road.design.length))

    monkeypatch.setitem(sys.modules, "length_export", SimpleNamespace(write=write))
    new = exports.Export("length.txt", "The length alone", "length_export:write")
    workspace = Workspace.open(
        shutil.copytree(Path(__file__).parents[1] / "store" / "format-1", tmp_path / "ws")
    )
    run, folder = load_run(workspace, workspace.keys("runs")[0]), tmp_path / "out"
    exports.EXPORTS.append(new)
    try:
        assert folder / new.name in write_outputs(workspace, run.id, folder)
        with pytest.raises(InputError, match="is an input of this run"):
            check_spares_inputs(folder, [folder / new.name])
    finally:
        exports.EXPORTS.remove(new)
    assert float((folder / new.name).read_text()) == run.designs["optimized"].length
    assert new.contents in (folder / "report.html").read_text(encoding="utf-8")
