import shutil
import sys
from pathlib import Path

import pytest

from flows.cli.report import report
from hao_core.errors import InputError
from warehouse.files.staging import replacing_all
from warehouse.runs.outputs import write_outputs
from warehouse.store.ingested import InputFile
from warehouse.store.runs import Run, store_run
from warehouse.store.workspace import Workspace


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def test_no_earlier_export_outlives_its_run(cases, tmp_path, monkeypatch, capsys):
    folder = shutil.copytree(cases("searched").folder, tmp_path / "out")
    (folder / "mine.txt").write_text("kept", encoding="utf-8")
    case = cases("straight")
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    files = write_outputs(case.workspace, case.run.id, folder)
    assert files[0] == folder / "report.html"
    assert set(folder.iterdir()) == {*files, folder / "mine.txt"}
    assert not {".dxf", ".ifc", ".geojson"} & {file.suffix for file in files}
    told, page = capsys.readouterr().err.splitlines(), files[0].read_text(encoding="utf-8")
    assert [line.split()[-1] for line in told] == ["ezdxf", "ifcopenshell", "ezdxf"]
    assert all(words in page for words in ("install ezdxf", "install ifcopenshell", "no input names a CRS"))


@pytest.mark.parametrize("failing_move", range(4))
def test_a_locked_file_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failing_move):
    for name in "ab":
        (tmp_path / name).write_bytes(b"old")
    before, moves, replace = contents(tmp_path), iter(range(99)), Path.replace

    def locked(source, target):
        if next(moves) == failing_move:
            raise PermissionError(13, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="in use"), replacing_all(tmp_path, ["a", "b"]) as scratch:
        for name in "ab":
            (scratch / name).write_bytes(b"new")
    assert contents(tmp_path) == before


def test_a_failed_writer_leaves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), replacing_all(tmp_path, ["a"]) as scratch:
        (scratch / "a").write_bytes(b"new")
        raise ZeroDivisionError
    assert contents(tmp_path) == {}


def test_an_input_is_never_replaced(cases, tmp_path):
    case = cases("straight")
    workspace = Workspace.open(shutil.copytree(case.workspace.root, tmp_path / "workspace"))
    given = InputFile(role="baseline", path=str(tmp_path.resolve() / "alignment.xml"), sha256=None)
    source = case.run.source.model_copy(update={"inputs": (given,)})
    run = Run(source=source, method="evaluate", result=case.run.result)
    store_run(workspace, run)
    with pytest.raises(InputError, match="is an input of this run"):
        write_outputs(workspace, run.id, tmp_path)


def test_the_command_writes_the_latest_run_again(cases, tmp_path):
    case = cases("straight")
    workspace = Workspace.open(shutil.copytree(case.workspace.root, tmp_path / "workspace"))
    latest = Run(source=case.run.source, method="evaluate", result=case.run.result)
    store_run(workspace, latest)
    report(out=tmp_path / "out", workspace=workspace.root)
    again = contents(tmp_path / "out")
    assert latest.id.encode() in again["design.json"]
    assert again["setting-out.csv"] == (case.folder / "setting-out.csv").read_bytes()
    with pytest.raises(InputError, match=f'no run "\\.\\./x".*{latest.id}'):
        report("../x", workspace=workspace.root)
    with pytest.raises(InputError, match="holds no run"):
        report(workspace=tmp_path / "typo")
    assert not (tmp_path / "typo").exists()
