"""hao_core's messages are in metres, with stations from 0. This puts them in the designer's own terms."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from hao_core.errors import InfeasibleError
from warehouse.common.frame import Frame
from warehouse.common.units import Units

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"
_FIGURES = re.compile(
    r'"[^"\n]*"'  # a user's name for something
    rf"|(?P<stations>\b[Ss]tations? {_NUMBER}(?: (?:to|and) {_NUMBER})?)"
    rf"|\((?P<x>{_NUMBER}), (?P<y>{_NUMBER})\)"
    rf"|(?<![\w.])(?P<amount>{_NUMBER}) (?P<unit>km²|m[²³]?)(?!\w)"
    rf"(?=(?:[^;\n]*; [^;\n]* is (?P<present>{_NUMBER}) m)?)"
)


def _value(number: str) -> float:
    return float(number.replace(",", ""))


def _stations(text: str, frame: Frame) -> str:
    units = Units.of(frame)
    if frame.station_equations:  # they fall elsewhere on each road
        distances = re.sub(_NUMBER, lambda found: f"{units.length(_value(found[0])):,.0f}", text)
        return f"{distances} (in {units.length_label} from the start)"

    def station(found: re.Match[str]) -> str:
        whole = round(units.length(frame.start_station + _value(found[0])))
        return units.station(whole * units.metres).partition(".")[0]

    return re.sub(_NUMBER, station, text)


def _amount(found: re.Match[str], units: Units) -> str:
    value, digits = _value(found["amount"]), min(len(found["amount"].partition(".")[2]), 2)
    own, label = {
        "m": (units.length(value), units.length_label),
        "m²": (units.area(value), units.area_label),
        "m³": (units.volume(value), units.volume_label),
        "km²": (units.area(1e6 * value) / 5280**2, "square miles"),
    }[found["unit"]]
    if found["present"]:
        # A change that is advised must work as printed, so it is rounded away from the present value.
        own = (math.ceil if value > _value(found["present"]) else math.floor)(round(100 * own, 4)) / 100
        return f"{own:.10g} {label}"
    return f"{round(own, digits):z,.10g} {label}"


def restated(text: str, frame: Frame) -> str:
    units = Units.of(frame)
    has_own_stations = frame.start_station or frame.station_equations or not units.is_metric

    def figure(found: re.Match[str]) -> str:
        if found["stations"] and has_own_stations:
            return _stations(found[0], frame)
        if found["x"]:
            return "({:.0f}, {:.0f})".format(*(_value(found[axis]) / frame.plan_unit for axis in "xy"))
        return _amount(found, units) if found["amount"] and not units.is_metric else found[0]

    return _FIGURES.sub(figure, text)


@contextmanager
def restating(frame: Frame) -> Iterator[None]:
    """Restates the reason why there is no road."""
    try:
        yield
    except InfeasibleError as error:
        raise InfeasibleError(restated(str(error), frame)) from None
