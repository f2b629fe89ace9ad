from tests.warehouse.writers.conftest import case, cases

__all__ = ["case", "cases"]
