"""Standards to start a study from: design speeds, and classes of forest road."""

import difflib
from typing import Any, NamedTuple

from hao_core.errors import InputError
from hao_core.standards.design_speed import TABLES, SpeedTables


class Preset(NamedTuple):
    """`tables` are in metres and km/h. `units` are those in which its source states it."""

    source: str
    units: str
    tables: dict[str, dict[str, Any]]


def _for_speed(speed: int, system: SpeedTables) -> Preset:
    own = TABLES[system]
    standards = {
        "design_speed": speed * own.kilometres,
        "speed_tables": system,
        "sight_distance": "design_speed",
    }
    tables: dict[str, dict[str, Any]] = {
        "standards": standards,
        "road": {"crossfall": 2.0},
        "superelevation": {},
    }
    return Preset(f"The standards are AASHTO's for {speed} {own.speed_unit}.", system, tables)


def _new_zealand(kind: str, width: float, speed: int, sustained: int, pitch: int) -> Preset:
    source = (
        f"Width, speed and grades are those of the New Zealand Forest Road Engineering Manual for {kind}. "
        "Its grades are for loaded trucks going uphill, and apply here both ways. Radius, K and sight "
        "distance are AASHTO's for that speed. The least grade and the length of a pitch are from "
        "Indiana's Department of Natural Resources."
    )
    standards = {"design_speed": speed, "speed_tables": "metric", "sight_distance": "design_speed"}
    return Preset(
        source,
        "metric",
        {
            "road": {"width": width},
            "standards": standards | {"max_grade": pitch, "min_grade": 2},
            "pitches": {"sustained_grade": sustained, "max_length": 90},
        },
    )


PRESETS = {
    "nz-arterial-rolling": _new_zealand("an arterial road in rolling country", 9, 70, 8, 10),
    "nz-arterial-mountain": _new_zealand("an arterial road in mountains", 8, 50, 10, 12),
    "nz-secondary-rolling": _new_zealand("a secondary road in rolling country", 7, 50, 10, 12),
    "nz-secondary-mountain": _new_zealand("a secondary road in mountains", 6, 40, 12, 14),
    **{f"{speed}kmh": _for_speed(speed, "metric") for speed in TABLES["metric"].speeds},
    **{f"{speed}mph": _for_speed(speed, "us") for speed in TABLES["us"].speeds},
}


def preset_named(name: str) -> Preset:
    if found := PRESETS.get(name.lower().replace(" ", "").replace("/", "")):
        return found
    close = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(name, PRESETS, 1))
    raise InputError(f'there is no preset "{name}".{close} Use one of: {", ".join(PRESETS)}.')
