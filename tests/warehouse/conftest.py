from functools import partial

import pytest

from tests.warehouse.cases import MAKERS, case_in
from tests.warehouse.outside_data import outside
from tests.warehouse.sites import Site
from warehouse.files import unfinished


@pytest.fixture(autouse=True)
def no_waiting_for_fresh_files(monkeypatch):
    monkeypatch.setattr(unfinished, "SETTLE_SECONDS", 0.0)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def formats():
    return outside("formats")


@pytest.fixture
def cases(tmp_path_factory):
    return partial(case_in, tmp_path_factory.getbasetemp() / "output-cases")


@pytest.fixture(params=MAKERS)
def case(request, cases):
    return cases(request.param)
