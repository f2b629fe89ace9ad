from functools import partial

import pytest

from tests.warehouse.writers.cases import MAKERS, case_in


@pytest.fixture
def cases(tmp_path_factory):
    return partial(case_in, tmp_path_factory.getbasetemp() / "output-cases")


@pytest.fixture(params=MAKERS)
def case(request, cases):
    return cases(request.param)
