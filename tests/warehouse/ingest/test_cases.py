"""Small studies whose files are as users have them, each with its right length and cost."""

import json
from pathlib import Path

import pytest

from hao_core import evaluate
from hao_core.errors import InputError
from warehouse.ingest.inputs import read_inputs

CASES = sorted((Path(__file__).parents[4] / "shared" / "cases").glob("*/expected.json"))


@pytest.mark.skipif(not CASES, reason="the cases are not here")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.parent.name)
def test_a_case_gives_its_length_and_cost(case):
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
