"""Turns pydantic's findings into one message in the study file's own terms."""

import difflib
from collections.abc import Iterator

from pydantic import BaseModel, ValidationError

from warehouse.study_file.dimensions import tables_in

_DEMANDS = {
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be {ge} or more",
    "less_than": "must be below {lt}",
    "less_than_equal": "must be {le} or less",
    "float_type": "must be a number, with no quotes and no unit",
    "int_type": "must be a whole number",
    "finite_number": "must be a finite number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "string_too_short": "must not be empty",
    "too_short": "must not be empty",
    "dict_type": 'must be a table, as in { name = "Main Road" }',
    "model_type": "must be a table, under a [heading]",
    "tuple_type": "must be a list, each entry under a [[heading]] in double brackets",
}


def known_keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    """Every dotted key that the model takes, tables included."""
    for name, field in model.model_fields.items():
        yield prefix + name
        for table in tables_in(field.annotation):
            yield from known_keys(table, f"{prefix}{name}.")


def _nearest_key(parts: list[str], model: type[BaseModel]) -> str:
    known = list(dict.fromkeys(known_keys(model)))
    table = "".join(f"{part}." for part in parts[:-1])
    siblings = [key.removeprefix(table) for key in known if key.rpartition(".")[0] == table[:-1]]
    if elsewhere := [key for key in known if key.rpartition(".")[2] == parts[-1]]:
        return f"It belongs in another table: did you mean {min(elsewhere, key=lambda key: key.count('.'))}?"
    for match in difflib.get_close_matches(parts[-1].lower(), siblings, n=1, cutoff=0.5):
        return f"Did you mean {table}{match}?"
    return f"The keys here are {', '.join(siblings)}."


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    findings = error.errors()
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    finding = next((f for f in findings if f["type"] == "extra_forbidden"), findings[0])
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in finding["loc"])[1:]
    kind, context = finding["type"], finding.get("ctx", {})
    if kind == "extra_forbidden":
        return f"unknown key {key}. {_nearest_key([p for p in finding['loc'] if isinstance(p, str)], model)}"
    if kind == "missing":
        return f"{key} is missing. Add it."
    if kind == "value_error":
        return f"{key}: {context['error']}." if key else f"{context['error']}."
    if kind == "literal_error":
        return f"{key} = {finding['input']!r:.80} must be {context['expected']}. Correct it."
    bounds = {name: f"{value:g}" for name, value in context.items() if isinstance(value, int | float)}
    demand = _DEMANDS[kind].format(**bounds) if kind in _DEMANDS else f"is not valid ({finding['msg']})"
    return f"{key} = {finding['input']!r:.80} {demand}. Correct it."
