"""A draft's exact cost, as `hao evaluate` finds it. A process of its own keeps dragging quick."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, wait
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from flows.web.views import road_view
from hao_core.costs.structures import stretches_of
from hao_core.errors import HaoError, InputError
from hao_core.finishing.dense_sections import dense_sections
from hao_core.optimization import price_baseline
from hao_core.problem import Problem
from hao_core.results.result import Result
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from hao_core.sections.works import Works
from tasks.processes import started_pool
from warehouse.common.restating import restated, restating
from warehouse.common.units import Units
from warehouse.editing.applying import drafted_inputs
from warehouse.editing.opening import Original
from warehouse.editing.saving import write_text
from warehouse.ingest.inputs import Inputs
from warehouse.ingest.storing import ingest
from warehouse.runs.outputs import write_outputs
from warehouse.store.ingested import Ingested
from warehouse.store.keys import key_of
from warehouse.store.runs import EVALUATE, Run, store_run
from warehouse.store.workspace import Workspace

_PATIENCE = 10.0  # seconds that work which nobody waits for may hold up the next
_Found = TypeVar("_Found")
_read: list[Inputs] = []


def read_draft(original: Original, text: str) -> dict[str, Any]:
    """Returns the arguments of its Problem. The next steps go on from it."""
    _read[:] = [drafted_inputs(original, text)]
    _priced.cache_clear()
    if not isinstance(problem := _read[0].problem, Problem):
        raise InputError("there is no road yet. Find routes, or draw a baseline.")
    return {
        name: getattr(problem, name)
        for name in ("terrain", "baseline", "settings", "surfaces", "given", "site")
    }


@lru_cache(maxsize=1)
def _priced() -> Result:
    problem = _read[0].problem
    assert isinstance(problem, Problem)
    with restating(_read[0].frame):
        return price_baseline(Session(problem, InProcess(problem)), _read[0].drawn_profile)


def exact_view() -> dict[str, Any]:
    design, problem, frame = _priced().baseline, _read[0].problem, _read[0].frame
    assert design is not None and isinstance(problem, Problem)
    sections = dense_sections(problem, design.plan.centreline).with_structures(stretches_of(design))
    broken = (check for check in design.compliance if not check.met)
    view = road_view(
        problem, design, Works.on(sections, design.elevation), broken, Units.of(frame), frame.start_station
    )
    return view | {"warnings": [restated(warning, frame) for warning in design.warnings]}


def ingest_draft(workspace: Workspace, inputs: Inputs, text: str, folder: Path) -> Ingested:
    """The run's record names a copy of the draft in `folder`, since the study's own file may differ."""
    write_text(copy := folder / "files" / key_of(text) / "study.toml", text)
    return ingest(workspace, replace(inputs, files=inputs.files | {"study": copy}))


def store_exact(workspace: Workspace, text: str, folder: Path) -> str:
    run = Run(source=ingest_draft(workspace, _read[0], text, folder), method=EVALUATE, result=_priced())
    store_run(workspace, run)
    return run.id


def exported(workspace: Workspace, run: str, option: int, folder: Path) -> list[str]:
    return [path.name for path in write_outputs(workspace, run, folder, option)]


class OutdatedError(HaoError):
    """A later edit has come."""


class CostingProcess:
    """One caller at a time holds the `turn`, for all its steps."""

    def __init__(self) -> None:
        self.turn, self._pool, self._is_warm = threading.Lock(), started_pool(1), False

    def call(
        self, function: Callable[..., _Found], *arguments: Any, is_wanted: Callable[[], bool] = lambda: True
    ) -> _Found:
        if not is_wanted():
            raise OutdatedError
        future, started = self._pool.submit(function, *arguments), time.monotonic()
        while not wait([future], 0.1).done:
            if self._is_warm and not is_wanted() and time.monotonic() > started + _PATIENCE:
                self._restart()
                raise OutdatedError
        try:
            found: _Found = future.result()
        except BrokenExecutor as error:
            self._restart()
            raise HaoError(
                "the process that costs the road has died, perhaps for lack of memory. Try again."
            ) from error
        self._is_warm = self._is_warm or function is exact_view
        return found

    def _restart(self) -> None:
        self.close()
        self._pool, self._is_warm = started_pool(1), False

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)
