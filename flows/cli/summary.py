"""The closing table: baseline against optimized, by cost item."""

from collections.abc import Iterator
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hao_core.design import Bill
from warehouse.store.runs import Run
from warehouse.units import Units


def _table(run: Run, console: Console) -> Table:
    result, units = run.result, Units.of(run.source.frame)
    columns = {"As drawn": result.as_drawn, "Baseline": result.baseline, "Optimized": result.optimized}
    bills: dict[str, Bill] = {heading: bill for heading, bill in columns.items() if bill is not None}
    compared = result.baseline is not None and result.optimized is not None
    table = Table(
        title=Text(run.source.study, "bold"), box=box.SIMPLE_HEAD if console.is_terminal else box.ASCII2
    )
    table.add_column("Cost item")
    for heading in [*bills, *["Saving"] * compared]:
        table.add_column(heading, justify="right", overflow="fold")

    def add_row(label: str, values: list[float], digits: int = 0, style: str = "") -> None:
        cells = [*values, values[-2] - values[-1]] if compared else values
        table.add_row(Text(label), *(f"{value:z,.{digits}f}" for value in cells), style=style)

    costs = [{item.label: item.cost for item in bill.items} for bill in bills.values()]
    for label in dict.fromkeys(
        label for by_label in sorted(costs, key=len, reverse=True) for label in by_label
    ):
        add_row(label, [by_label.get(label, 0.0) for by_label in costs])
    table.add_section()
    add_row("total", [bill.cost for bill in bills.values()], style="bold")
    add_row(f"length, {units.length_label}", [units.length(bill.length) for bill in bills.values()], 1)
    return table


def _remarks(run: Run) -> Iterator[str]:
    result = run.result
    if result.saving is not None:
        yield f"Saving: {result.saving:.1%}. The plan is the best found, not a proven optimum."
    if result.baseline_reason is not None:
        yield f"The baseline has no cost to compare with: {result.baseline_reason}"
    if result.alternatives:
        yield f"Different alternatives cost {'; '.join(f'{road.cost:,.0f}' for road in result.alternatives)}."
    for role, design in (("baseline", result.baseline), ("optimized", result.optimized)):
        if design is None:
            continue
        if design.clearing_order:
            yield f"Order of clearing, {role}: {', '.join(design.clearing_order)}."
        if not design.optimal:
            yield f"The {role} profile is not proven optimal: its MILP stopped at a gap of {design.gap:.1%}."
        yield from (f"Warning, {role}: {warning}" for warning in design.warnings)
    yield from (f"Note: {note}" for note in (*run.source.notes, *result.notes))


def print_summary(run: Run, files: list[Path]) -> None:
    console = Console(highlight=False)
    console.print(_table(run, console))
    for remark in _remarks(run):
        print(remark)
    print(f"Results are in {files[0].parent}; open {files[0].name} first.")
