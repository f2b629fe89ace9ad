"""The record of a study's stored inputs: their keys, and the files that they came from."""

import json
from collections.abc import Mapping

import pyarrow as pa

from hao_core.results.design import Record
from hao_core.study.effort import SearchSettings
from warehouse.common.frame import Frame
from warehouse.store.keys import key_of
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Workspace


class InputFile(Record):
    role: str
    path: str
    sha256: str | None


class Ingested(Record):
    """`variant` lists the values that a sweep set, and is empty for the study as it is written."""

    study: str
    variant: str = ""
    problem: str
    search: SearchSettings
    inputs: tuple[InputFile, ...]
    notes: tuple[str, ...]
    frame: Frame
    drawn_profile: tuple[tuple[float, float], ...] | None


def variant_of(overrides: Mapping[str, object] | None) -> str:
    values = sorted((overrides or {}).items())
    return ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values)


def store_surveys(workspace: Workspace, source: Ingested) -> None:
    files = [{"study": source.study, "problem": source.problem} | file.model_dump() for file in source.inputs]
    workspace.ensure("surveys", key_of(files), lambda: pa.Table.from_pylist(files, SCHEMAS["surveys"]))
