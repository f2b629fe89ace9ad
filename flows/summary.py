"""What is said of a run, on the terminal and in Prefect's UI."""

from collections.abc import Iterator, Mapping

from hao_core.results.design import Bill
from warehouse.common.restating import restated
from warehouse.common.units import Units
from warehouse.store.runs import Run


def bills_table(bills: Mapping[str, Bill], units: Units, saving: bool) -> list[list[str]]:
    """Headings, cost items, the total and the length. `saving` compares the last two bills."""

    def row(label: str, values: list[float], digits: int = 0) -> list[str]:
        cells = [*values, values[-2] - values[-1]] if saving else values
        return [label, *(f"{value:z,.{digits}f}" for value in cells)]

    costs = [{item.label: item.cost for item in bill.items} for bill in bills.values()]
    labels = dict.fromkeys(label for by_label in sorted(costs, key=len, reverse=True) for label in by_label)
    return [
        ["Cost item", *bills, *["Saving"] * saving],
        *(row(label, [by_label.get(label, 0.0) for by_label in costs]) for label in labels),
        row("total", [bill.cost for bill in bills.values()]),
        row(f"length, {units.length_label}", [units.length(bill.length) for bill in bills.values()], 1),
    ]


def cost_table(run: Run) -> list[list[str]]:
    result = run.result
    if result.is_route:
        options = {name: run.designs[role] for name, role in run.option_roles.items()}
        return bills_table(options, Units.of(run.source.frame), False)
    compared = result.baseline is not None and result.optimized is not None
    return bills_table(run.compared_bills, Units.of(run.source.frame), compared)


def _structures(road: Bill, units: Units) -> Iterator[str]:
    for kind in dict.fromkeys(one.kind for one in road.structures):
        lengths = [units.length(one.length) for one in road.structures if one.kind == kind]
        yield f"{kind.capitalize()}s: {len(lengths)}, in all {sum(lengths):,.0f} {units.length_label} long."


def remarks(run: Run) -> Iterator[str]:
    result, frame = run.result, run.source.frame
    if result.saving is not None:
        yield f"Saving: {result.saving:.1%}. The plan is the best found, not a proven optimum."
    if result.baseline_reason is not None:
        yield f"The baseline has no cost to compare with: {restated(result.baseline_reason, frame)}"
    if result.is_route:
        others = f" `hao report {run.id} --option 2` exports the second." * bool(result.alternatives)
        yield f"These are the best routes found, not proven optima.{others}"
    elif result.alternatives:
        yield f"Different alternatives cost {'; '.join(f'{road.cost:,.0f}' for road in result.alternatives)}."
    if result.by_curves:
        costs = "; ".join(f"{road.cost:,.0f} with {road.curves}" for road in result.by_curves)
        yield f"Cost against number of curves: {costs}."
    for role, design in (("baseline", result.baseline), ("optimized", result.optimized)):
        if design is None:
            continue
        if design.clearing_order:
            yield f"Order of clearing, {role}: {', '.join(design.clearing_order)}."
        if role == "optimized" or result.optimized is None:
            yield from _structures(design, Units.of(frame))
        if (before := design.untidied) and (role == "optimized" or result.optimized is None):
            yield (
                f"Tidying changed the {role} road's cost by {design.cost - before.cost:+z,.0f}, and took "
                f"it from {before.vertical_curves} vertical curves to {len(design.vertical) - 2}."
            )
        if use := design.use_cost:
            yield f"The {role} road costs {design.cost - use:,.0f} to build, and {use:,.0f} to use."
        if design.carbon is not None:
            yield f"Carbon, {role}: {design.carbon:,.0f} t CO2e."
        if not design.optimal:
            yield f"The {role} profile is not proven optimal: its MILP stopped at a gap of {design.gap:.1%}."
        yield from (f"Warning, {role}: {restated(warning, frame)}" for warning in design.warnings)
    if (road := result.optimized or result.baseline) and road.rule_breaches:
        yield f"Breaches of the rules of good alignment: {len(road.rule_breaches)}. The report lists them."
    notes = (*run.source.notes, *(restated(note, frame) for note in result.notes))
    yield from (f"Note: {note}" for note in notes)
