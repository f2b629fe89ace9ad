import tomllib
from typing import Annotated, Any

from cyclopts import Parameter

from flows.cli.options import Dask, Fresh, Method, Out, Seed, Study, TimeLimit, Workers, WorkspaceFolder
from hao_core.errors import InputError


def _value(text: str) -> Any:
    """A number, true or false as the study file would have it; anything else is text."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
    return value if isinstance(value, int | float | str) else text


def _parsed(options: list[str]) -> dict[str, list[Any]]:
    vary: dict[str, list[Any]] = {}
    for option in options:
        key, _, listed = (part.strip() for part in option.partition("="))
        values = [value.strip() for value in listed.split(",")]
        if not key or not all(values) or key in vary:
            raise InputError(f'--vary "{option}" must name a key once, with its values: costs.cut=3,4.5,6.')
        vary[key] = [_value(value) for value in values]
    return vary


def sweep(
    study: Study,
    /,
    *,
    vary: Annotated[
        list[str],
        Parameter(help="A key of the study file and its values. May be repeated.", negative=()),
    ],
    out: Out = None,
    workspace: WorkspaceFolder = None,
    seed: Seed = 0,
    workers: Workers = None,
    method: Method = "multistart",
    time_limit: TimeLimit = None,
    fresh: Fresh = False,
    dask: Dask = None,
) -> None:
    """Run a study for several prices, widths or standards, and compare them.

    Example: `hao sweep study.toml --vary costs.cut=3,4,6 --vary standards.max_grade=8,10`
    """
    from flows.cli.solving.study_sets import run_set

    options = {"seed": seed, "method": method, "time_limit": time_limit, "fresh": fresh}
    run_set(study, _parsed(vary), out, workspace, workers=workers, dask=dask, **options)
