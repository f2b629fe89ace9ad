"""Stations as the designer sees them: with a start, with equations, and written as 1+250.00."""

import re
from dataclasses import dataclass

from hao_core.errors import InputError
from warehouse.common.units import Units

_WRITTEN = re.compile(r"(?:[a-z]{1,3}\.? ?)?(-?)(\d{1,6}) ?\+ ?(\d{2,3})(?:[.,](\d*))?", re.IGNORECASE)
_PAST_THE_END = 1.0  # m forgiven, since people round the last station
_SAME_SPOT = 0.01  # m


def parse_station(text: str) -> float | None:
    """1+250.00 and 12+50.00 are both 1250: the digits after the plus say what the first part counts."""
    match = _WRITTEN.fullmatch(text.strip())
    return float(f"{match[1]}{match[2]}{match[3]}.{match[4] or 0}") if match else None


@dataclass(frozen=True)
class Stationing:
    """Each equation is a distance along the line, and the station shown from there on."""

    start: float = 0.0
    equations: tuple[tuple[float, float], ...] = ()

    def scaled(self, factor: float) -> "Stationing":
        return Stationing(self.start * factor, tuple((d * factor, s * factor) for d, s in self.equations))

    def ranges(self, length: float) -> list[tuple[float, float, float]]:
        """The first distance, last distance and first station of each unbroken run of stations."""
        marks = [(0.0, self.start), *self.equations]
        ends = [distance for distance, _ in self.equations] + [length]
        return [(begin, end, station) for (begin, station), end in zip(marks, ends, strict=True)]

    def between(self, first: float, last: float) -> "Stationing":
        """The stationing of the part of the line between two distances."""
        begin, _, station = [run for run in self.ranges(last) if run[0] <= max(first, 0)][-1]
        inside = tuple((d - first, s) for d, s in self.equations if first < d < last)
        return Stationing(station + first - begin, inside)

    def distances(self, station: float, length: float, slack: float = _SAME_SPOT) -> list[float]:
        """Every distance at which this station is shown: none in a gap, and two in an overlap."""
        found: list[float] = []
        for begin, end, first in self.ranges(length):
            distance = begin + station - first
            is_new = not found or distance - found[-1] > 2 * slack
            if begin - slack <= distance <= end + slack and is_new:
                found.append(min(max(distance, begin), end))
        return found

    def distance(self, what: str, station: float, length: float, units: Units) -> float:
        """In metres. `what` names the key or the line of the file, for the error."""
        found = self.distances(station, length) or self.distances(station, length, _PAST_THE_END)
        if len(found) == 1:
            return found[0]
        fault = "comes twice on the baseline" if found else "is off the baseline"
        raise InputError(
            f"{what} = {units.length(station):.10g} {fault}, whose stations run from "
            f"{self.describe(length, units)}. Correct it, or give x and y."
        )

    def describe(self, length: float, units: Units) -> str:
        runs = [
            f"{units.station(first)} to {units.station(first + end - begin)}"
            for begin, end, first in self.ranges(length)
        ]
        return f"{' and from '.join(runs)} {units.length_label}"
