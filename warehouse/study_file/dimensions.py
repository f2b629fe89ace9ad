"""Finds the numbers of a study by the dimension that each setting is marked with."""

from collections.abc import Callable, Iterator
from typing import Any, get_args

from pydantic import BaseModel

from hao_core.study.table import Dimension

Change = Callable[[str, Dimension, Any], Any]


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from tables_in(inner)


def dimension_in(*annotations: Any) -> Dimension | None:
    for annotation in annotations:
        if found := annotation if isinstance(annotation, Dimension) else dimension_in(*get_args(annotation)):
            return found
    return None


def with_changed_numbers(model: type[BaseModel], tables: Any, change: Change, key: str = "") -> Any:
    """A copy of plain `tables` in which `change(key, dimension, value)` replaces each marked value."""
    if isinstance(tables, list | tuple):
        return [with_changed_numbers(model, row, change, f"{key}[{n}]") for n, row in enumerate(tables, 1)]
    if not isinstance(tables, dict):
        return tables
    changed = dict(tables)
    for name, field in model.model_fields.items():
        value, path = tables.get(name), f"{key}.{name}".lstrip(".")
        if value is None:
            continue
        if table := next(tables_in(field.annotation), None):
            changed[name] = with_changed_numbers(table, value, change, path)
        elif dimension := dimension_in(field.annotation, *field.metadata):
            if isinstance(value, list | tuple):
                changed[name] = [change(path, dimension, one) for one in value]
            else:
                changed[name] = change(path, dimension, value)
    return changed
