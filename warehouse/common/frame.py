"""How hao's own metres relate to the user's map, units and stations."""

from typing import Literal

from hao_core.study.table import SettingsTable


class Frame(SettingsTable):
    """hao works in `crs` with its coordinates scaled to metres; `crs_unit` is the metres in its unit.

    Exports return to the baseline's file: `source_crs` where that differs from `crs` (a baseline in
    degrees), and its units for plan and height. CRSs are WKT, or None where no file names one.
    """

    crs: str | None = None
    crs_unit: float = 1.0
    source_crs: str | None = None
    plan_unit: float = 1.0
    height_unit: float = 1.0
    report_units: Literal["metric", "us"] = "metric"
    start_station: float = 0.0
    # Each is a distance along the baseline as given, and the station shown from there on, both in metres.
    station_equations: tuple[tuple[float, float], ...] = ()
    # The metres in one foot of a study in US units: the survey foot where the baseline is drawn in it.
    foot: float = 0.3048

    def shown_station(self, distance: float) -> float:
        """The station that the designer sees at a distance along the baseline, both in metres."""
        begin, station = 0.0, self.start_station
        for equation in self.station_equations:
            if distance >= equation[0]:
                begin, station = equation
        return station + distance - begin
