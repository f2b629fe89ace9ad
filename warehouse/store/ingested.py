"""What ingest hands to the later stages: references to the store, and where it all came from."""

import hashlib
from pathlib import Path

from hao_core.design import Record
from hao_core.study.effort import Search
from warehouse.frame import Frame
from warehouse.readers.inputs import Inputs
from warehouse.store.problems import store_problem
from warehouse.store.workspace import Workspace

_LARGEST_HASHED = 2**30  # bytes; a larger file is known by the hash of the ground that was read from it


class InputFile(Record):
    role: str
    path: str
    sha256: str | None


class Ingested(Record):
    study: str
    problem: str
    search: Search
    inputs: tuple[InputFile, ...]
    notes: tuple[str, ...]
    frame: Frame
    drawn_profile: tuple[tuple[float, float], ...] | None


def _sha256(path: Path) -> str | None:
    if path.stat().st_size > _LARGEST_HASHED:
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def ingest(workspace: Workspace, inputs: Inputs) -> Ingested:
    return Ingested(
        study=inputs.name,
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
