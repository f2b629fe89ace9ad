"""Stores a run and fills its output folder."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from warehouse.files.atomic import replacing
from warehouse.formats.design_json import write_design_json
from warehouse.runs.output_cache import DESIGN, INTERRUPTED, keep_outputs, restore_outputs, turn_at
from warehouse.runs.reruns import repeated
from warehouse.store.runs import Run, store_run
from warehouse.store.workspace import Workspace


@dataclass(frozen=True)
class Published:
    """The file to open first is at the front of `files`."""

    run: Run
    files: list[Path]


def _write(workspace: Workspace, run: Run, folder: Path) -> list[Path]:
    from warehouse.runs.outputs import write_outputs  # slow to import

    files = write_outputs(workspace, run.id, folder)
    with replacing(folder / DESIGN) as scratch:
        contents = {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
        # design.json counts the solves, and the copy is for a run that makes none.
        write_design_json(repeated(run), scratch)
        keep_outputs(workspace, run.id, contents | {DESIGN: scratch.read_bytes()})
        write_design_json(run, scratch)
    return files


def publish(workspace: Workspace, run: Run, folder: Path) -> Published:
    store_run(workspace, run)
    with turn_at(workspace, folder):
        files = restore_outputs(workspace, run.id, folder) if run.is_repeat else None
        files = files or _write(workspace, run, folder)
        with suppress(OSError):
            (folder / INTERRUPTED).unlink()
    return Published(run, files)


def publish_interrupted(workspace: Workspace, run: Run, folder: Path) -> Path:
    """Writes design-interrupted.json alone, and leaves an earlier run's files as a matching set."""
    store_run(workspace, run)
    path = folder / (INTERRUPTED if (folder / DESIGN).exists() else DESIGN)
    with replacing(path) as scratch:
        write_design_json(run, scratch)
    return path
