import pytest

from tests.warehouse.outside_data import outside


@pytest.mark.parametrize(("required", "outcome"), [("", pytest.skip), ("1", pytest.fail)])
def test_missing_data_fails_only_where_it_is_required(monkeypatch, required, outcome):
    monkeypatch.setenv("HAO_REQUIRE_DATA", required)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as stopped:
        outside("no such file")
    assert stopped.type is outcome.Exception
