import errno
from pathlib import Path

import pytest

from flows.cli import main
from hao_core.errors import InputError
from tasks.stages import publish_run
from warehouse.store.runs import load_run
from warehouse.store.workspace import Workspace


def test_a_result_open_in_excel_is_named_and_tried_only_once_more(
    prefect, study, tmp_path, monkeypatch, caplog
):
    out, store = tmp_path / "out", Workspace.open(tmp_path / "ws")
    assert main(["evaluate", str(study), "--out", str(out), "--workspace", str(store.root)]) == 0
    (run,) = store.keys("runs")
    before = {path: path.read_bytes() for path in out.iterdir()}
    attempts, replace = [], Path.replace

    def as_on_windows(source, target):
        if source == out / "bill.csv":
            attempts.append(PermissionError(errno.EACCES, "used by another process", str(source)))
            attempts[-1].winerror = 32
            raise attempts[-1]
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=r"bill\.csv: cannot be written.*Excel"):
        publish_run(store, load_run(store, run), out)

    assert len(attempts) == 2
    assert "Trying again in 2 s" in caplog.text
    assert {path: path.read_bytes() for path in out.iterdir()} == before
