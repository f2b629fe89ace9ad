"""Changes to a study by dotted key, as a sweep makes them."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from hao_core.errors import InputError


def overridden(tables: dict[str, Any], overrides: Mapping[str, object]) -> dict[str, Any]:
    """Keys are as in messages: `costs.cut`, or `borrow_pits[1].price` for the first entry of a list."""
    tables = copy.deepcopy(tables)
    for key, value in overrides.items():
        parts = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
        holder: Any = tables
        for depth, part in enumerate(parts, 1):
            slot: str | int = part
            if isinstance(holder, list) and part.isdecimal() and 1 <= int(part) <= len(holder):
                slot = int(part) - 1
            elif isinstance(holder, dict):
                holder.setdefault(part, {})
            else:
                raise InputError(
                    f"{key} = {value!r} cannot be set, since {'.'.join(parts[: depth - 1])} has no {part}. "
                    "Name a key as in costs.cut, or borrow_pits[1].price for the first of a list."
                )
            if depth == len(parts):
                holder[slot] = copy.deepcopy(value)
            holder = holder[slot]
    return tables


def parse_assignment(text: str) -> tuple[str, object]:
    """KEY=VALUE from a command line. The value is TOML, or else plain text."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'"{text}" is not KEY=VALUE. Write it as in terrain.name=Ground or road.width=6.')
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value.strip()
