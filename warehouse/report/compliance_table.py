"""Each standard beside the worst value of the delivered road."""

from hao_core.results.design import Compliance
from warehouse.common.units import Units
from warehouse.delivery.delivery import Delivery
from warehouse.report.figures import NONE, Table, number, station, station_range
from warehouse.report.wording import in_words

_FINDINGS = {
    "broken_back_curves": "a straight of {value}, where {limit} is wanted",
    "compound_curves": "one radius is {ratio} times the other",
    "short_curves": "a curve of {value}, where {limit} is wanted",
    "hidden_curves": "the high point is within stopping distance of the curve",
    "curves_in_sags": "the low point is on the curve",
}


def shown_unit(unit: str, units: Units) -> tuple[str, float]:
    """The label of a check's unit in the report, and the size of that in the check's own unit."""
    length = units.length_label
    return {"m": (length, units.metres), "m/%": (f"{length}/%", units.metres)}.get(unit, (unit, 1.0))


def _status(check: Compliance) -> str:
    return "NOT MET" if not check.met else "met, binds" if check.binding else "met"


def from_speed(delivery: Delivery) -> Table:
    """Where each of the standards that a design speed can fill in came from."""
    standards, units, rows = delivery.problem.settings.standards, delivery.units, []
    for name, filled in standards.for_speed.items():
        value = getattr(standards, name)
        unit, size = shown_unit(filled.unit, units)
        source = filled.source if name in standards.from_speed else "the study file"
        rows.append(
            [in_words(f"standards.{name}", delivery.problem.settings), unit, number(value / size, 2), source]
        )
    return Table(["Standard", "Unit", "Value", "From"], rows, words=(0, 1, 3))


def compliance(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    baseline = delivery.result.baseline if delivery.is_optimized else None
    before = {check.key: check for check in baseline.compliance} if baseline else {}
    rows = []
    for check in road.design.compliance:
        unit, size = shown_unit(check.unit, units)
        digits = 0 if unit in ("curves", "places") else 3

        def shown(value: float | None, size: float = size, digits: int = digits) -> str:
            return number(None if value is None else value / size, digits)

        if check.saving is None:
            saving = "not computed" if check.binding else NONE
        else:
            saving = f"{number(check.saving * size, 1)} per {unit}" if check.binding or check.saving else NONE
        row = [in_words(check.key, delivery.problem.settings), unit, shown(check.limit), shown(check.worst)]
        row += [station(road, units, check.station), _status(check), saving]
        if baseline:
            was = before.get(check.key)
            row.append(NONE if was is None else shown(was.worst) + ("" if was.met else " NOT MET"))
        rows.append(row)
    headings = ["Standard", "Unit", "Limit", "Worst", "At station", "Status", "Easing it saves"]
    return Table(headings + ["Baseline's worst"] * bool(baseline), rows, words=(0, 1, 5))


def rule_breaches(delivery: Delivery) -> Table:
    road, units, rows = delivery.road, delivery.units, []
    for breach in sorted(road.design.rule_breaches, key=lambda breach: breach.from_station):
        value, limit = (
            f"{number(units.length(x or 0.0), 1)} {units.length_label}" for x in (breach.value, breach.limit)
        )
        rows.append(
            [
                station_range(road, units, breach.from_station, breach.to_station),
                in_words(f"good_alignment.{breach.rule}", delivery.problem.settings),
                _FINDINGS[breach.rule].format(value=value, limit=limit, ratio=number(breach.value, 2)),
            ]
        )
    return Table(["Stations", "Rule", "Finding"], rows, words=(0, 1, 2))
