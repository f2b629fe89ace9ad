"""What was written against a release still works. test_workspace.py opens its workspace."""

import json
from pathlib import Path

from flows.cli import main
from tests.released.surface import surface

HERE = Path(__file__).parent


def test_no_name_flag_key_file_or_column_is_gone(study, tmp_path, prefect, warm_workers):
    assert main(["run", str(study), "--out", str(tmp_path / "out")]) == 0

    released, now = json.loads((HERE / "f6bd589.json").read_text(encoding="utf-8")), surface(tmp_path / "out")

    assert all(released.values())
    assert [name for kind, names in released.items() for name in names if name not in now[kind]] == []


def test_its_example_script_runs(capsys):
    names = {}

    exec((HERE / "f6bd589-script.txt").read_text(encoding="utf-8"), names)

    assert names["result"].saving > 0.5
    assert capsys.readouterr().out.strip() == names["result"].summary()
