"""The report's tables of inputs, settings and warnings."""

from collections.abc import Iterator

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hao_core.study.table import Dimension, UnitSymbol
from warehouse.common.restating import restated
from warehouse.delivery.delivery import Delivery
from warehouse.report.figures import Table
from warehouse.study_file.dimensions import marker_of


def warnings(delivery: Delivery) -> list[str]:
    """Those of the costing and the search."""
    result = delivery.result
    bills = {"Optimized": result.optimized, "Baseline": result.baseline, "As drawn": result.as_drawn}
    found = [f"{role}: {warning}" for role, bill in bills.items() if bill for warning in bill.warnings]
    found += [
        f"{road.role.capitalize()}: the profile is not proven optimal. Its MILP gap is {road.design.gap:.1%}."
        for road in delivery.roads.values()
        if not road.design.optimal
    ]
    return [restated(text, delivery.frame) for text in (*found, *result.notes)]


def inputs(delivery: Delivery) -> Table:
    files = delivery.run.source.inputs
    rows = [[file.role, file.path, file.sha256 or "too large to hash"] for file in files]
    return Table(["Role", "File", "SHA-256"], rows, words=(0, 1, 2))


def _measure(delivery: Delivery, value: float, field: FieldInfo) -> str:
    units, grid = delivery.units, delivery.grid
    dimension, marker = marker_of(Dimension, field), marker_of(UnitSymbol, field)
    symbol = marker.value if marker else ""
    if dimension is None:
        return f"{value:.10g}{symbol}"
    if dimension is Dimension.STATION:
        return units.station(delivery.frame.shown_station(value))
    if dimension is Dimension.COORDINATE:
        return f"{value / grid.unit:.3f} {grid.unit_name}"
    label = units.length_label if dimension is Dimension.ELEVATION else units.label(dimension)
    return f"{value / units.size(dimension):.10g} {label}{symbol}"


def _values(delivery: Delivery, table: BaseModel, prefix: str) -> Iterator[list[str]]:
    for name, field in type(table).model_fields.items():
        key, value = prefix + name, getattr(table, name)
        if isinstance(value, BaseModel):
            yield from _values(delivery, value, f"{key}.")
        elif isinstance(value, tuple):
            for count, member in enumerate(value, 1):
                yield from _values(delivery, member, f"{key}[{count}].")
        elif isinstance(value, float):
            yield [key, _measure(delivery, value, field)]
        elif value is not None:
            yield [key, str(value).lower() if isinstance(value, bool) else str(value)]


def settings(delivery: Delivery) -> list[list[str]]:
    """The key and value of every setting that the costs rest on, defaults too."""
    rows = _values(delivery, delivery.settings, "")
    return [row for row in rows if not (delivery.route and row[0].startswith("corridor."))]
