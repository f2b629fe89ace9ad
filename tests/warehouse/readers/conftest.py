from pathlib import Path

import pytest

from tests.warehouse.readers.sites import Site
from warehouse.readers import unfinished


@pytest.fixture(autouse=True)
def no_waiting_for_fresh_files(monkeypatch):
    monkeypatch.setattr(unfinished, "SETTLE_SECONDS", 0.0)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def formats():
    folder = Path(__file__).parents[4] / "shared" / "formats"
    if not folder.is_dir():
        pytest.skip("the real files of other programs are not here")
    return folder
