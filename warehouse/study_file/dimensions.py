"""Finds the numbers of a study by the dimension that each setting is marked with."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hao_core.study.table import Dimension

_Marker = TypeVar("_Marker")
Change = Callable[[str, Dimension, Any], Any]


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from tables_in(inner)


def marker_of(kind: type[_Marker], field: FieldInfo) -> _Marker | None:
    """The marker of that kind in a setting's annotation, at any depth."""
    pending = [field.annotation, *field.metadata]
    while pending:
        annotation = pending.pop(0)
        if isinstance(annotation, kind):
            return annotation
        pending[:0] = get_args(annotation)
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
        elif dimension := marker_of(Dimension, field):
            if isinstance(value, list | tuple):
                changed[name] = [change(path, dimension, one) for one in value]
            elif dimension is Dimension.STATION or not isinstance(value, str):  # a word has no unit
                changed[name] = change(path, dimension, value)
    return changed
