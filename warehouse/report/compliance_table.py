"""Each standard beside the worst value of the delivered road."""

from hao_core.design import Compliance
from warehouse.report.figures import NONE, Table, number, station
from warehouse.writers.delivery import Delivery

_MEANINGS = {"corridor": "corridor: room left", "corridor.boxes": "corridor.boxes: room left"}


def _status(check: Compliance) -> str:
    return "NOT MET" if not check.met else "met, binds" if check.binding else "met"


def compliance(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    baseline = delivery.result.baseline if delivery.is_optimized else None
    before = {check.key: check for check in baseline.compliance} if baseline else {}
    rows = []
    for check in road.design.compliance:
        size = 1.0 if check.unit == "%" else units.metres
        unit = check.unit.replace("m", units.length_label)

        def shown(value: float | None, size: float = size) -> str:
            return number(None if value is None else value / size, 3)

        if check.saving is None:
            saving = "not computed" if check.binding else NONE
        else:
            saving = f"{number(check.saving * size, 1)} per {unit}" if check.binding or check.saving else NONE
        row = [_MEANINGS.get(check.key, check.key), unit, shown(check.limit), shown(check.worst)]
        row += [station(road, units, check.station), _status(check), saving]
        if baseline:
            was = before.get(check.key)
            row.append(NONE if was is None else shown(was.worst) + ("" if was.met else " NOT MET"))
        rows.append(row)
    headings = ["Standard", "Unit", "Limit", "Worst", "At station", "Status", "Easing it saves"]
    return Table(headings + ["Baseline's worst"] * bool(baseline), rows, words=(0, 1, 5))
