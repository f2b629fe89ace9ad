"""Small studies whose files are as users have them, each with its right length and cost."""

import json

import pytest

from hao_core import evaluate
from hao_core.errors import InputError
from tests.warehouse.outside_data import FOLDER, outside
from warehouse.ingest.inputs import read_inputs

# With no cases, a name that is not there makes one test skip or fail. An empty list would always skip.
CASES = sorted(path.parent.name for path in FOLDER.glob("cases/*/expected.json")) or ["any"]


@pytest.mark.parametrize("name", CASES)
def test_a_case_gives_its_length_and_cost(name):
    case = outside(f"cases/{name}/expected.json")
    expected = json.loads(case.read_text(encoding="utf-8"))
    try:
        problem = read_inputs(case.with_name("study.toml")).problem
    except InputError as error:
        if expected["refusal"] and expected["refusal"] in str(error).replace(str(case.parent), ""):
            return
        raise
    design = evaluate(problem)
    assert design.length == pytest.approx(expected["length"], rel=0.002)
    assert design.cost == pytest.approx(expected["cost"], rel=0.01)
