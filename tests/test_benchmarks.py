"""The benchmarks are too slow to run here, but they must not fall behind the code that they call."""

import importlib
from pathlib import Path

import pytest

from benchmarks.harness import load
from benchmarks.peers import Objective, cma_es, nomad
from benchmarks.roads import ROADS, write_generated_study
from hao_core import Plan, evaluate
from tests.roads import ACROSS_A_PLAIN, level, problem_on

NAMES = sorted(path.stem for path in (Path(__file__).parents[1] / "benchmarks").glob("*.py"))


def test_each_imports_and_each_command_is_in_the_docs():
    modules = {name: importlib.import_module(f"benchmarks.{name}") for name in NAMES}
    page = (Path(__file__).parents[1] / "docs/benchmarks.md").read_text(encoding="utf-8")
    commands = [name for name, module in modules.items() if hasattr(module, "main") or hasattr(module, "app")]
    assert len(commands) > 5
    assert [name for name in commands if f"python -m benchmarks.{name}" not in page] == []


@pytest.mark.parametrize("peer", [nomad, cma_es])
def test_a_peer_straightens_a_road_on_a_plain(peer):
    baseline = Plan([(0, 0), (200, 40), (400, 0)], [100])
    objective = Objective(problem_on(level, ACROSS_A_PLAIN, plan=baseline), baseline)
    peer(objective, 60, 0)
    assert objective.best.length == pytest.approx(400, abs=0.05)


@pytest.mark.parametrize("name", ROADS)
def test_a_generated_road_meets_its_own_standards(name, tmp_path):
    baseline = evaluate(load(write_generated_study(tmp_path, ROADS[name])))
    assert baseline.meets_standards and baseline.curves == ROADS[name].curves
