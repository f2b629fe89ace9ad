"""Each standard beside the worst value of the delivered road."""

from hao_core.results.design import Compliance
from warehouse.common.units import Units
from warehouse.delivery.delivery import Delivery
from warehouse.report.figures import NONE, Table, number, station

# What is measured, where the study key alone does not say.
_MEANINGS = dict.fromkeys(("corridor", "corridor.boxes", "no_go"), "clearance") | {
    "locks": "moved by",
    "keep": "moved by",
    "transitions": "length",
}


def _shown_unit(unit: str, units: Units) -> tuple[str, float]:
    """The label of a check's unit in the report, and the size of that in the check's own unit."""
    length = units.length_label
    return {"m": (length, units.metres), "m/%": (f"{length}/%", units.metres)}.get(unit, (unit, 1.0))


def _named(key: str) -> str:
    meaning = _MEANINGS.get(key.partition("[")[0])
    return f"{key}: {meaning}" if meaning else key


def _status(check: Compliance) -> str:
    return "NOT MET" if not check.met else "met, binds" if check.binding else "met"


def from_speed(delivery: Delivery) -> Table:
    """Where each of the standards that a design speed can fill in came from."""
    standards, units, rows = delivery.problem.settings.standards, delivery.units, []
    for name, filled in standards.for_speed.items():
        value = getattr(standards, name)
        unit, size = _shown_unit(filled.unit, units)
        source = filled.source if name in standards.from_speed else "the study file"
        rows.append([f"standards.{name}", unit, number(value / size, 2), source])
    return Table(["Standard", "Unit", "Value", "From"], rows, words=(0, 1, 3))


def compliance(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    baseline = delivery.result.baseline if delivery.is_optimized else None
    before = {check.key: check for check in baseline.compliance} if baseline else {}
    rows = []
    for check in road.design.compliance:
        unit, size = _shown_unit(check.unit, units)
        digits = 0 if unit == "curves" else 3

        def shown(value: float | None, size: float = size, digits: int = digits) -> str:
            return number(None if value is None else value / size, digits)

        if check.saving is None:
            saving = "not computed" if check.binding else NONE
        else:
            saving = f"{number(check.saving * size, 1)} per {unit}" if check.binding or check.saving else NONE
        row = [_named(check.key), unit, shown(check.limit), shown(check.worst)]
        row += [station(road, units, check.station), _status(check), saving]
        if baseline:
            was = before.get(check.key)
            row.append(NONE if was is None else shown(was.worst) + ("" if was.met else " NOT MET"))
        rows.append(row)
    headings = ["Standard", "Unit", "Limit", "Worst", "At station", "Status", "Easing it saves"]
    return Table(headings + ["Baseline's worst"] * bool(baseline), rows, words=(0, 1, 5))
