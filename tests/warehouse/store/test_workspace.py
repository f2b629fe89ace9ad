import os
import re
import shutil
import time
from pathlib import Path

import numpy as np
import pytest

from flows.cli import main
from hao_core.errors import InputError
from tests.studies import SOUTH, WEST
from warehouse.store.bundle import pack
from warehouse.store.cache import read_answer, write_answer
from warehouse.store.problems import load_problem
from warehouse.store.runs import Run, load_run, store_run
from warehouse.store.tables import SCHEMAS
from warehouse.store.views import VIEWS, connect
from warehouse.store.workspace import FORMAT, Workspace

HERE = Path(__file__).parent


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("HAO_WORKSPACE", str(tmp_path / "ws"))
    return Workspace.open(shutil.copytree(HERE / "format-1", tmp_path / "ws"))


@pytest.fixture
def run(store):
    return load_run(store, store.keys("runs")[0])


def another(store, run, **changes):
    new = Run(**{"source": run.source, "method": run.method, "result": run.result} | changes)
    store_run(store, new)
    return new


def test_a_workspace_of_format_1_opens(store, run):
    database = connect(store, pytest.fail)

    assert [view for view in VIEWS if not database.sql(f"from {view}").fetchall()] == [
        "structures"
    ]  # it has none
    trace = """select distinct
        cost, seed, version, definition::json ->> '$.settings.costs.cut', length(sha256)
        from designs join runs using (run) join problems using (problem) join surveys using (problem)
        where designs.role = 'optimized'"""
    assert database.sql(trace).fetchall() == [(run.result.optimized.cost, 0, "0.1.0", "4.0", 64)]
    for tables in (store, pack(store, run.source.problem)):
        ground = load_problem(tables, run.source.problem).terrain
        assert list(ground.elevation(WEST + np.array([151, 275]), SOUTH + np.array([161, 161]))) == [100, 101]


def test_a_newer_format_is_refused(store, capsys):
    (store.root / "hao-workspace.json").write_text(f'{{"format": {FORMAT + 1}}}')

    assert main(["runs"]) == 2
    assert f"has format {FORMAT + 1}, and this hao reads up to {FORMAT}" in capsys.readouterr().err


def test_a_mistyped_workspace_is_not_made(tmp_path, capsys):
    assert main(["sql", "from runs", "--workspace", str(tmp_path / "typo")]) == 2
    assert "typo: is not a workspace" in capsys.readouterr().err
    assert not (tmp_path / "typo").exists()


@pytest.mark.parametrize("damage", ["cut short", "one bit"])
def test_a_damaged_run_is_named_and_the_rest_opens(store, run, capsys, damage):
    sound, path = another(store, run), store.path("runs", run.id)
    content = path.read_bytes()
    path.write_bytes(content[:500] if damage == "cut short" else content.replace(b"knoll", b"knolm"))

    assert main(["runs"]) == 0

    printed = capsys.readouterr()
    assert f"{path}: is damaged" in printed.err
    assert sound.id in printed.out
    assert run.id not in printed.out
    assert main(["runs", run.id]) == 2


def test_runs_compares_two(store, run, capsys):
    dearer = another(
        store, run, seed=7, result=run.result.model_copy(update={"optimized": run.result.baseline})
    )

    assert main(["runs", run.id, dearer.id[-8:]]) == 0

    printed = capsys.readouterr().out
    assert "seed went from 0 to 7" in printed
    assert f"from {run.result.optimized.cost:,.0f} to {run.result.baseline.cost:,.0f}" in printed
    moved = float(re.search(r"moved by up to ([\d.]+) m", printed)[1])
    lines = [design.plan.centreline.at(np.arange(0, 350, 0.1))[:, :2] for design in run.designs.values()]
    apart = np.linalg.norm(lines[0][::10, None] - lines[1], axis=2).min(axis=1).max()
    assert moved == pytest.approx(apart, abs=0.05)


def test_sql_prints_rows_and_names_a_mistake(store, run, capsys):
    assert main(["sql", "select study, '=1' as text, -1 as number from runs", "--csv"]) == 0
    assert capsys.readouterr().out == "study,text,number\nknoll,'=1,-1\n"
    assert main(["sql", "select * exclude (record) from runs"]) == 0
    assert run.id in capsys.readouterr().out
    assert main(["sql", "from rums"]) == 2
    assert "rums" in capsys.readouterr().err


def test_a_key_cannot_leave_the_workspace(store):
    with pytest.raises(InputError, match="names nothing"):
        load_run(store, "../../away")


def test_prune_takes_only_unused_cache_entries(store, run):
    old, used, young = ("a" * 32, "b" * 32, "c" * 32)
    for key in (old, used):
        write_answer(store, key, "{}")
    for path in store.root.rglob("*"):
        os.utime(path, (time.time() - 10 * 86_400,) * 2)
    read_answer(store, used)
    write_answer(store, young, "{}")

    assert main(["prune", "--older-than", "7"]) == 0

    assert [read_answer(store, key) for key in (old, used, young)] == [None, "{}", "{}"]
    assert load_run(store, run.id) == run


def test_every_column_is_documented():
    page = (HERE.parents[2] / "docs" / "warehouse.md").read_text(encoding="utf-8")
    for table, schema in SCHEMAS.items():
        section = page.split(f"### {table}\n")[1].split("\n#")[0]
        assert [name for name in schema.names if f"`{name}`" not in section] == []
