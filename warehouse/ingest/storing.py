"""Stores a study's inputs in the workspace."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from warehouse.files.unfinished import UnfinishedFileError
from warehouse.ingest.inputs import Inputs
from warehouse.store.ingested import Ingested, InputFile, store_surveys, variant_of
from warehouse.store.problems import store_problem
from warehouse.store.workspace import Workspace

_LARGEST_HASHED = 2**30  # bytes; a larger file is known by the hash of the ground that was read from it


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
