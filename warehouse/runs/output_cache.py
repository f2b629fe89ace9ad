"""A run's output files, kept in the cache because drawing a report takes seconds."""

import zipfile
import zlib
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath

from filelock import FileLock

from hao_core.errors import InputError
from warehouse.files.atomic import replacing
from warehouse.formats.exports import EXPORTS
from warehouse.store.cache import mark_used
from warehouse.store.keys import code_key, key_of
from warehouse.store.workspace import Workspace

DESIGN, INTERRUPTED = "design.json", "design-interrupted.json"


def _archive(workspace: Workspace, run_id: str) -> Path:
    extras = [find_spec(export.library) is not None for export in EXPORTS if export.library]
    return workspace.cache / "outputs" / f"{key_of(run_id, code_key('warehouse'), extras)}.zip"


def turn_at(workspace: Workspace, folder: Path) -> FileLock:
    """A lock on an output folder, so that two runs do not mix their files. A killed run frees it."""
    return FileLock(workspace.root / "locks" / key_of(str(folder.resolve())))


def keep_outputs(workspace: Workspace, run_id: str, contents: Mapping[str, bytes]) -> None:
    """Caches the files if it can. They are already written, so a full disk is no error here."""
    with (
        suppress(InputError),
        replacing(_archive(workspace, run_id)) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as kept,
    ):
        for name, content in contents.items():
            kept.writestr(name, content)


def _has_content(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def restore_outputs(workspace: Workspace, run_id: str, folder: Path) -> list[Path] | None:
    """Writes the cached files; None if it cannot. Unchanged ones, perhaps open in Excel, are left."""
    try:
        with zipfile.ZipFile(_archive(workspace, run_id)) as kept:
            contents = {name: kept.read(name) for name in kept.namelist()}
    except (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    names = [PureWindowsPath(name) for name in contents]
    if DESIGN not in contents or any(name.anchor or ".." in name.parts for name in names):
        return None
    stale = {name: content for name, content in contents.items() if not _has_content(folder / name, content)}
    # Only the writers know which of a folder's other files to clear away, and which to spare.
    if stale.keys() - {DESIGN} and any((folder / name).exists() for name in stale):
        return None
    with ExitStack() as together:
        for name, content in stale.items():
            together.enter_context(replacing(folder / name)).write_bytes(content)
    mark_used(_archive(workspace, run_id))
    return [folder / name for name in contents]
