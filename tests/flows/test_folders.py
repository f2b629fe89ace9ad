"""Where the commands write, and what they refuse to write over."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from flows.cli import main
from flows.folders import results_folder
from flows.sets.members import variants_of
from tests.studies import edit
from warehouse.store.ingested import variant_of


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def with_second_name(file, name):
    """A hard link is one file under two names, as Bill.csv and bill.csv are where the disk ignores case."""
    name.parent.mkdir(parents=True, exist_ok=True)
    os.link(file, name)


def test_evaluate_and_report_use_one_default_folder(study, tmp_path):
    edit(study, '"knoll"', '"My road"')
    workspace = tmp_path / "ws"
    assert main(["evaluate", str(study), "--workspace", str(workspace)]) == 0
    (folder,) = (workspace / "results").iterdir()
    shutil.rmtree(folder)

    assert main(["report", "--workspace", str(workspace)]) == 0

    assert list((workspace / "results").iterdir()) == [folder]


def test_a_variants_default_folder_is_the_one_that_its_sweep_gives_it(study, tmp_path):
    (member,) = variants_of(study, {"costs.cut": [3]})

    folder = results_folder(tmp_path, "My road", variant_of(member.overrides))

    assert folder == results_folder(tmp_path, "My road", kind="sweep") / member.folder


@pytest.mark.parametrize("command", ["run", "evaluate"])
@pytest.mark.parametrize(
    ("file", "result"),
    [("baseline.csv", "setting-out.csv"), ("ground.tif", "design.png"), ("study.toml", "design.json")],
)
def test_an_input_under_another_name_is_not_replaced(study, tmp_path, capsys, command, file, result):
    with_second_name(study.parent / file, tmp_path / "out" / result)
    before = contents(tmp_path)

    assert main([command, str(study), "--out", str(tmp_path / "out")]) == 2

    assert f"{result}: is an input of this run (the same file as " in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_report_spares_an_input_that_was_moved_into_its_folder(study, tmp_path, capsys):
    assert main(["evaluate", str(study)]) == 0
    (tmp_path / "out").mkdir()
    (study.parent / "baseline.csv").rename(tmp_path / "out" / "setting-out.csv")
    before = contents(tmp_path / "out")

    assert main(["report", "--out", str(tmp_path / "out")]) == 2

    assert "setting-out.csv: is an input" in capsys.readouterr().err
    assert contents(tmp_path / "out") == before


def test_init_does_not_replace_its_input_even_by_force(study, capsys):
    ground, baseline = (str(study.parent / name) for name in ("ground.tif", "baseline.csv"))
    before = contents(study.parent)

    assert main(["init", ground, baseline, "--out", baseline, "--force"]) == 2

    assert "baseline.csv: is an input" in capsys.readouterr().err
    assert contents(study.parent) == before


def test_a_sweeps_table_does_not_replace_an_input(prefect, study, capsys):
    (study.parent / "baseline.csv").rename(study.parent / "comparison.csv")
    edit(study, "baseline.csv", "comparison.csv")
    before = contents(study.parent)

    options = ["--vary", "costs.cut=3,4", "--out", str(study.parent), "--workers", "1"]
    assert main(["sweep", str(study), *options]) == 2

    assert "comparison.csv: is an input" in capsys.readouterr().err
    assert contents(study.parent) == before


@pytest.mark.parametrize("option", ["--out", "--workspace"])
@pytest.mark.parametrize(
    "command", [["evaluate"], ["run"], ["sweep", "--vary", "costs.cut=3"], ["schedule", "--every", "1h"]]
)
def test_a_missing_drive_is_named(study, tmp_path, monkeypatch, capsys, command, option):
    """On such a drive not even the root exists."""
    (tmp_path / "default-workspace").mkdir()
    folder, exists = tmp_path / "drive" / "results", Path.exists
    missing = {folder, *folder.parents}
    monkeypatch.setattr(Path, "exists", lambda path, **more: path not in missing and exists(path, **more))

    assert main([command[0], str(study), *command[1:], option, str(folder)]) == 2

    told = capsys.readouterr().err
    assert f"{folder}: cannot be written to" in told
    assert "drive or share is connected" in told


def test_a_result_that_is_open_elsewhere_is_named_before_the_work(study, tmp_path, monkeypatch, capsys):
    held, opening = tmp_path / "out" / "bill.csv", Path.open
    held.parent.mkdir()
    held.touch()

    def as_on_windows(path, mode="r", *more, **options):
        if path == held and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return opening(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", as_on_windows)
    assert main(["evaluate", str(study), "--out", str(held.parent)]) == 0

    assert f"{held} is open in another program" in capsys.readouterr().err
