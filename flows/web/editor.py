"""One study that is being edited, and all that the page can ask of it."""

import shutil
import threading
import tomllib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from flows.web.costing import CostingProcess, OutdatedError, exact_view, exported, read_draft, store_exact
from flows.web.form import form_fields, form_view
from flows.web.live import LiveCost
from flows.web.search_process import SearchProcess
from flows.web.views import ground_view, run_view, site_view
from hao_core.errors import HaoError, InputError
from warehouse.common.journal import Progress
from warehouse.common.units import Units
from warehouse.editing.draft import Draft, Metres
from warehouse.editing.opening import open_for_editing
from warehouse.editing.saving import Drafts, EditState, checksum, save
from warehouse.store.keys import key_of
from warehouse.store.runs import load_run
from warehouse.store.views import connect
from warehouse.store.workspace import Workspace

_RUNS_SHOWN = 12


class Editor:
    """`read_text` gives the study's text: from its file, or for a new one on the `ground` file."""

    def __init__(
        self,
        path: Path,
        read_text: Callable[[], str],
        workspace: Workspace,
        workers: int | None = None,
        progress: Progress | None = None,
        ground: Path | None = None,
    ) -> None:
        self._path, self._read_text, self._workspace, self._workers = path, read_text, workspace, workers
        self._drafts = Drafts(workspace.root, path)
        self._lock = threading.Lock()
        self._edits = 0
        self._search: SearchProcess | None = None
        self._downloads: dict[str, Path] = {}
        self._run_view = lru_cache(maxsize=4 * _RUNS_SHOWN)(self._view_of_run)
        self._ground, unsaved = ground and ground.resolve(), self._drafts.unsaved()
        if ground and unsaved and unsaved.ground != self._ground:
            raise InputError(
                f"there is unsaved work on {path}, begun from {unsaved.ground or path}. Edit that, or name "
                "another study with --out."
            )
        self._open(unsaved, progress)
        self._costing = CostingProcess()

    def _open(self, state: EditState | None, progress: Progress | None = None) -> None:
        path = self._path
        state = state or EditState(
            own={path.name: checksum(path)}, text=self._read_text(), name=path.name, ground=self._ground
        )
        self._original, self._surroundings = open_for_editing(path, state.text, progress)
        first, self._units = self._original.draft, Units.of(self._original.frame)
        self._state = state.model_copy(update={"draft": state.draft or first, "saved": state.saved or first})
        self._live = LiveCost(self._surroundings, self._original.frame)

    def close(self) -> None:
        if self._search:
            self._search.stop()
        self._costing.close()
        shutil.rmtree(self._drafts.folder / "exports", ignore_errors=True)

    @property
    def _tables(self) -> dict[str, Any]:
        return {"name": self._path.stem} | tomllib.loads(self._original.text)

    def _text(self, draft: Draft) -> str:
        return self._drafts.text_of(self._original, _checked(draft))

    def study(self) -> dict[str, Any]:
        units, frame = self._units, self._original.frame
        return self._state.model_dump(include={"name", "draft", "saved"}) | {
            "title": self._tables["name"],
            "bounds": self._surroundings.region.bounds,
            "site": site_view(self._surroundings.site),
            "notes": self._surroundings.notes,
            "form": form_view(self._tables, units),
            "units": {
                "metres": units.metres,
                "map": frame.plan_unit,
                "length": units.length_label,
                "volume": units.volume_label,
            },
        }

    def ground(self, bounds: tuple[Metres, Metres, Metres, Metres]) -> dict[str, Any]:
        if not (bounds[0] < bounds[2] and bounds[1] < bounds[3]):
            raise InputError("bounds must be west, south, east and north.")
        return ground_view(self._surroundings.terrain, bounds, self._units)

    def keep(self, draft: Draft) -> None:
        with self._lock:
            self._state.draft = _checked(draft)
            self._drafts.keep(self._state)

    def discard(self) -> None:
        with self._lock:
            self._open(None)
            self._drafts.keep(self._state)

    def save(self, draft: Draft, name: str) -> dict[str, Any]:
        with self._lock:
            self._state = save(self._original, self._state, _checked(draft), name)
            self._drafts.keep(self._state)
        return {"path": str(self._path.with_name(name))}

    def estimate(self, draft: Draft) -> dict[str, Any] | None:
        return self._live(draft) if draft.has_baseline else None

    def exact(self, draft: Draft) -> dict[str, Any] | None:
        """None if a later edit has made it pointless."""
        edit = self._edits = self._edits + 1
        call, text = partial(self._costing.call, is_wanted=lambda: edit == self._edits), self._text(draft)
        with self._costing.turn, suppress(OutdatedError):
            self._live.learn(draft, call(read_draft, self._original, text))
            view: dict[str, Any] = call(exact_view)
            return view
        return None

    def start_search(self, draft: Draft) -> None:
        with self._lock:
            if self._search and self._search.is_running:
                raise InputError("a search is running. Stop it first.")
            self._search = SearchProcess(
                self._original, self._text(draft), self._workspace, self._drafts.folder, self._workers
            )

    def stop_search(self) -> None:
        if self._search:
            self._search.stop()

    def search_status(self) -> dict[str, Any]:
        return self._search.status if self._search else {"state": "none"}

    def _view_of_run(self, run_id: str) -> dict[str, Any] | None:
        with suppress(HaoError):
            run = load_run(self._workspace, run_id)
            if (
                run.source.frame.crs == self._original.frame.crs
                and run.source.frame.report_units == self._original.frame.report_units
            ):
                return run_view(run)
        return None

    def runs(self) -> list[dict[str, Any]]:
        """This study's latest, and no other's."""
        with connect(self._workspace, lambda _: None, ["runs"]) as connection:
            query = "select run from runs where study = ? order by run desc limit ?"
            found = connection.execute(query, [self._tables["name"], _RUNS_SHOWN]).fetchall()
        return [view for (run,) in found if (view := self._run_view(run))]

    def export(self, draft: Draft, run: str | None, option: int) -> list[str]:
        """The files of a run's road, or else of the draft, which is then stored as a run of its own."""
        if run is not None and run not in [view["id"] for view in self.runs()]:
            raise InputError(f'this study has no run "{run:.80}".')
        with self._costing.turn:
            if run is None:
                self._costing.call(read_draft, self._original, text := self._text(draft))
                run = self._costing.call(store_exact, self._workspace, text, self._drafts.folder)
            folder = self._drafts.folder / "exports" / key_of(run, option)
            names = self._costing.call(exported, self._workspace, run, option, folder)
        self._downloads |= {f"{folder.name}/{name}": folder / name for name in names}
        return [f"{folder.name}/{name}" for name in names]

    def download(self, name: str) -> Path | None:
        return self._downloads.get(name)


def _checked(draft: Draft) -> Draft:
    for key in sorted(draft.settings.keys() - form_fields().keys()):
        raise InputError(f'the editor cannot set "{key:.80}". Change it in the study file.')
    return draft
