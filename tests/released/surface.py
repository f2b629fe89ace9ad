"""Lists what a program can rely on. With a release's own Python, this prints that release's list:

python surface.py RESULTS > COMMIT.json, where RESULTS is that of `hao run` on the study of tests/studies.py.
"""

import importlib
import inspect
import json
import sys
from pathlib import Path

import hao_core
from flows.cli import app
from flows.design import design_flow
from flows.study_sets import studies_flow, sweep_flow


def _fields(value, path=""):
    if isinstance(value, dict):
        return {
            found for key, one in value.items() for found in {f"{path}.{key}"} | _fields(one, f"{path}.{key}")
        }
    return _fields(value[0], path) if isinstance(value, list) and value else set()


def _study_keys():
    try:
        module = importlib.import_module("warehouse.study_file.schema")
    except ModuleNotFoundError:
        module = importlib.import_module("warehouse.readers.study_file")
    return module.known_keys(module.StudyFile)


def _arguments(function):
    """Each with its place, where it can be given by place, and its default."""
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        shown = repr(one.default).partition("(")[0]  # an object may gain fields
        default = "" if one.default is one.empty else f" = {shown}"
        yield f"{function.__qualname__} {'*' if one.kind is one.KEYWORD_ONLY else place} {one.name}{default}"


def surface(results):
    functions = [
        hao_core.Grid.from_array,
        hao_core.Tin,
        hao_core.Plan,
        hao_core.Problem,
        hao_core.evaluate,
        hao_core.optimize,
    ]
    functions += [flow.fn for flow in (design_flow, studies_flow, sweep_flow)]
    commands = [name for name in app if not name.startswith("-")]
    headings = {
        path.name: path.read_text(encoding="utf-8-sig").partition("\n")[0] for path in results.glob("*.csv")
    }
    found = {
        "names": hao_core.__all__,
        "arguments": [line for function in functions for line in _arguments(function)],
        "flags": [
            f"{command} {name}"
            for command in commands
            for argument in app[command].assemble_argument_collection()
            for name in argument.names
        ],
        "keys": _study_keys(),
        "files": [path.name for path in results.iterdir()],
        "fields": _fields(json.loads((results / "design.json").read_text(encoding="utf-8"))),
        "columns": [
            f"{name} {n} {one}" for name, row in headings.items() for n, one in enumerate(row.split(","))
        ],
    }
    return {kind: sorted(set(names)) for kind, names in found.items()}


if __name__ == "__main__":
    print(json.dumps(surface(Path(sys.argv[1])), indent=0))
