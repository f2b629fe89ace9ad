"""Writes a study as TOML, with a comment on each key."""

import json
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from warehouse.common.units import Units
from warehouse.study_file.typical_prices import typical_prices

_COMMENTS = {
    "units": '"metric", or "us" for feet and cubic yards; the numbers below follow it',
    "terrain.path": "relative to this file; in a list, a later survey overrides an earlier one",
    "route.options": "how many different routes to find",
    "baseline.path": "the road to improve",
    "baseline.from_station": "{length}; the part of the baseline that is used",
    "corridor.half_width": "{length} that the centreline may move to either side",
    "road.width": "{length} of level formation",
    "road.cut_slope": "run per unit of rise",
    "road.fill_slope": "run per unit of rise",
    "road.crossfall": "percent of fall to both edges",
    "standards.design_speed": "{speed}; it fills in the least radius, K and vertical curve",
    "standards.sight_distance": "or a length in {length}",
    "standards.min_grade": "percent, for drainage",
    "pitches.sustained_grade": "percent; only a pitch may be steeper",
    "pitches.max_length": "{length}",
    "standards.min_radius": "{length}",
    "standards.min_tangent": "{length} between two curves",
    "standards.max_grade": "percent, up or down",
    "standards.min_k_crest": "{length} of vertical curve per percent of grade change",
    "standards.min_k_sag": "the same, in a sag",
    "standards.min_vertical_curve": "{length}",
    "costs.cut": "per {volume} dug",
    "costs.fill": "per {volume} placed",
    "costs.haul": "per {volume} per {length} along the road",
    "costs.borrow": "per {volume} brought in",
    "costs.waste": "per {volume} taken away",
    "costs.pavement": "per {length} of road",
}
_OPENING = "The widths, standards and prices below are placeholders. Set your own before you trust a result."
_AFTER_PRESET = "Check them against your governing standard. All other values are placeholders: set your own."


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(one)}" for key, one in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return json.dumps(value, ensure_ascii=False, default=str)


def key_comments(units: Units) -> dict[str, str]:
    """What hao writes beside each key."""
    labels = {"length": units.length_label, "volume": units.volume_label, "speed": units.speed_label}
    return {key: f"# {comment.format(**labels)}" for key, comment in _COMMENTS.items()}


def study_text(tables: dict[str, Any], notes: Sequence[str], units: Units, source: str | None = None) -> str:
    """`source` says where the standards come from, if they are no placeholders."""

    def entry(table: str, key: str, value: Any) -> str:
        line = f"{_key(key)} = {_value(value)}"
        comment = key_comments(units).get(f"{table}.{key}".lstrip("."))
        return f"{line:<25} {comment}" if comment else line

    opening = _OPENING if source is None else f"{source} {_AFTER_PRESET}"
    lines = [f"# {line}" for note in (opening, *notes) for line in textwrap.wrap(note, 108)]
    lines += ["", *(entry("", key, value) for key, value in tables.items() if not isinstance(value, dict))]
    for table, values in tables.items():
        if isinstance(values, dict):
            lines += ["", f"[{table}]", *(entry(table, key, value) for key, value in values.items())]
    return "\n".join([*lines, *typical_prices(units, set(tables))]) + "\n"
