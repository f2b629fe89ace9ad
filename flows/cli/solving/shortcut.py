"""Answers a run whose files are byte for byte those of the last one.

Importing the mathematics takes seconds, and this imports none of it. In any doubt it stands aside, and the
full reading decides.
"""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from flows.cli.tables import print_closing
from flows.folders import results_folder
from hao_core.errors import InputError
from warehouse.files.atomic import check_writable
from warehouse.runs.output_cache import DESIGN, INTERRUPTED, restore_outputs, turn_at
from warehouse.store.cache import read_answer, write_answer
from warehouse.store.keys import code_key, key_of
from warehouse.store.workspace import Workspace
from warehouse.study_file.fingerprint import fingerprint

if TYPE_CHECKING:
    from warehouse.store.runs import Run


def _is_last_of_study(store: Workspace, run_id: str) -> bool:
    """Raises if any part of it is damaged."""
    own, *_ = (store.read(table, run_id) for table in ("runs", "designs", "haul"))
    columns = ["study", "variant"]
    later = (store.read("runs", key, columns) for key in store.keys("runs") if key > run_id)
    return not any(rows.equals(own.select(columns)) for rows in later)


class Shortcut:
    def __init__(self, study: Path, options: dict[str, object]) -> None:
        self._study, self._files = study, fingerprint(study)
        self._key = key_of(self._files, options, *map(code_key, ("hao_core", "warehouse", "flows")))

    def answer(self, workspace: Path | None, out: Path | None) -> bool:
        """Whether it has filled the output folder and printed the summary."""
        try:
            store = Workspace.existing(workspace)
            kept = json.loads(read_answer(store, self._key) or "null") if self._files else None
            if kept is None or not _is_last_of_study(store, kept["run"]):
                return False
            check_writable(store.root)
        except InputError:
            return False
        folder = (out or results_folder(store.root, kept["study"])).resolve()
        if self._is_input(folder / DESIGN):  # the only file that restoring would replace
            return False
        with turn_at(store, folder):
            files = None if (folder / INTERRUPTED).exists() else restore_outputs(store, kept["run"], folder)
        if files:
            print_closing(kept["study"], kept["table"], kept["remarks"], files)
        return bool(files)

    def _is_input(self, path: Path) -> bool:
        """Or a copy of one."""
        try:
            return hashlib.sha256(path.read_bytes()).hexdigest() in {sha for _, sha in self._files or ()}
        except OSError:
            return False

    def remember(self, store: Workspace, run: "Run") -> None:
        from flows.summary import cost_table, remarks
        from warehouse.runs.reruns import repeated

        # The run may have read a file that is not in the fingerprint, or one that has changed since.
        hashes = {sha256 for _, sha256 in self._files or ()}
        if not all(file.sha256 in hashes for file in run.source.inputs):
            return
        if fingerprint(self._study) == self._files:
            run = repeated(run)
            kept = {"run": run.id, "study": run.source.study, "table": cost_table(run)}
            with suppress(InputError):
                write_answer(store, self._key, json.dumps(kept | {"remarks": list(remarks(run))}))
