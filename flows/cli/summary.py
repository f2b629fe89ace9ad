"""The closing table: baseline against optimized, by cost item."""

from pathlib import Path

from flows.cli.tables import print_closing
from flows.summary import cost_table, remarks
from warehouse.store.runs import Run


def print_summary(run: Run, files: list[Path]) -> None:
    print_closing(run.source.study, cost_table(run), remarks(run), files)
