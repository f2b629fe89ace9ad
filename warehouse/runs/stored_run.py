"""Finds the run whose outputs are to be written again."""

from pathlib import Path

from hao_core.errors import InputError
from warehouse.store.runs import Run, load_run
from warehouse.store.workspace import Workspace


def stored_run(root: Path, run_id: str | None) -> tuple[Workspace, Run]:
    """The latest, if no id is given. A mistyped folder is not made into a workspace."""
    ids = sorted(path.stem for path in Workspace(root).path("runs", "any").parent.glob("*.parquet"))
    if not ids:
        raise InputError(f"{root}: holds no run. Check --workspace, or run a study first.")
    if run_id is not None and run_id not in ids:
        raise InputError(f'{root}: has no run "{run_id}". The latest are: {", ".join(ids[:-6:-1])}.')
    workspace = Workspace.open(root)
    # An id starts with its time, but only to the second.
    last_second = ids[-1].rpartition("-")[0]
    chosen = [run_id] if run_id else [other for other in ids if other.startswith(last_second)]
    return workspace, max((load_run(workspace, other) for other in chosen), key=lambda run: run.finished)
