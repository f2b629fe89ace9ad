"""The form of limits and prices: a field for each single value of the settings, with the manual's help."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from hao_core.study.settings import Settings
from hao_core.study.table import Dimension, UnitSymbol
from warehouse.common.units import Units
from warehouse.study_file.dimensions import marker_of, tables_in

_PAGES = ("study-file", "standards", "costs", "structures")
_FIRST = ("standards", "costs", "road", "corridor", "ends", "bridges", "tunnels")
_NOT_SHOWN = ("route", "fixed_sections", "solver", "search")


def _kinds(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in get_args(annotation) if get_origin(annotation) is not Literal else ():
        yield from _kinds(inner)


def _is_list(field: FieldInfo) -> bool:
    return any(get_origin(kind) in (tuple, dict) for kind in _kinds(field.annotation))


@cache
def form_fields() -> dict[str, FieldInfo]:
    """By dotted key. None of them names a file."""
    tables = {
        name: table
        for name in (*_FIRST, *Settings.model_fields)
        if name not in _NOT_SHOWN and not _is_list(field := Settings.model_fields[name])
        for table in tables_in(field.annotation)
    }
    return {
        f"{name}.{key}": field
        for name, table in tables.items()
        for key, field in table.model_fields.items()
        if not _is_list(field) and not any(tables_in(field.annotation))
    }


@cache
def _manual() -> list[str]:
    folder = Path(__file__).with_name("manual")
    folder = folder if folder.is_dir() else Path(__file__).parents[2] / "docs"  # in a checkout
    text = "\n".join((folder / f"{page}.md").read_text(encoding="utf-8") for page in _PAGES)
    text = re.sub(r"\[([^]`]+)]\([^)]*\)", r"\1", re.sub(r"```.*?```", "", text, flags=re.DOTALL))
    return re.split(r"\n(?=[|-])|\n\n|(?<=\.)\s+(?=[A-Z`][^|]*\n\n)", text)


@cache
def _rows() -> list[list[str]]:
    lines = (line for line in _manual() if line.startswith("|"))
    return [[cell.strip() for cell in line.strip("| \n").split("|")] for line in lines]


@cache
def help_for(key: str) -> str:
    """Its row in a table of the manual, or else the first sentence that names it."""
    names = (f"`{key}`", f"`{key.partition('.')[2]}`")
    for name in names:
        found = [row[-1] for row in _rows() if name in row[0] and (name == names[0] or "." not in row[0])]
        cells = (cell for line in _manual() for cell in line.split("|"))
        found += [cell for cell in cells if name in cell and name == names[0]]
        if found:
            return " ".join(found[0].replace("`", "").lstrip("- ").split())
    return ""


def _unit(field: FieldInfo, units: Units) -> str:
    dimension, symbol = marker_of(Dimension, field), marker_of(UnitSymbol, field)
    label = "" if dimension is None else units.label(dimension)
    return (label + (symbol.value if symbol else "")).strip()


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def form_view(tables: dict[str, Any], units: Units) -> list[dict[str, Any]]:
    """`tables` are the study's, as written."""
    view = []
    for key, field in form_fields().items():
        (table, name), kinds = key.split("."), list(_kinds(field.annotation))
        choices = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
        default = None if field.is_required() else field.default
        if isinstance(default, float) and (dimension := marker_of(Dimension, field)):
            default = round(default / units.size(dimension), 3)
        view.append(
            {
                "key": key,
                "value": _text(tables.get(table, {}).get(name)),
                "usual": _text(default),
                "unit": _unit(field, units),
                "choices": [_text(one) for one in choices + [True, False] * (bool in kinds)],
                "help": help_for(key),
            }
        )
    return view
