"""What ingest hands to the later stages: references to the store, and where it all came from."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from hao_core.results.design import Record
from hao_core.study.effort import SearchSettings
from warehouse.frame import Frame
from warehouse.readers.inputs import Inputs
from warehouse.readers.unfinished import UnfinishedFileError
from warehouse.store.keys import key_of
from warehouse.store.problems import store_problem
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Workspace

_LARGEST_HASHED = 2**30  # bytes; a larger file is known by the hash of the ground that was read from it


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


def _sha256(path: Path) -> str | None:
    try:
        if path.stat().st_size > _LARGEST_HASHED:
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UnfinishedFileError(
            f"{path}: could be read a moment ago, but not now ({error.strerror}). Run again when it is back."
        ) from error


def variant_of(overrides: Mapping[str, object] | None) -> str:
    values = sorted((overrides or {}).items())
    return ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values)


def store_surveys(workspace: Workspace, source: Ingested) -> None:
    files = [{"study": source.study, "problem": source.problem} | file.model_dump() for file in source.inputs]
    workspace.ensure("surveys", key_of(files), lambda: pa.Table.from_pylist(files, SCHEMAS["surveys"]))


def ingest(workspace: Workspace, inputs: Inputs, overrides: Mapping[str, object] | None = None) -> Ingested:
    source = Ingested(
        study=inputs.name,
        variant=variant_of(overrides),
        problem=store_problem(workspace, inputs.problem),
        search=inputs.problem.settings.search,
        inputs=tuple(
            InputFile(role=role, path=str(path.resolve()), sha256=_sha256(path))
            for role, path in inputs.files.items()
        ),
        notes=inputs.notes,
        frame=inputs.frame,
        drawn_profile=None if inputs.drawn_profile is None else inputs.drawn_profile.tolist(),
    )
    store_surveys(workspace, source)
    return source
