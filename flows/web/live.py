"""The estimate that follows a drag. It takes the settings and the site from the draft that was last read."""

import threading
from typing import Any

from flows.web.views import road_view
from hao_core.finishing.estimate import Estimator
from hao_core.geometry.soundness import check_sound
from hao_core.problem import Problem
from hao_core.study.settings import Settings
from hao_core.terrain.layered import Layered
from warehouse.common.frame import Frame
from warehouse.common.units import Units
from warehouse.editing.draft import Draft
from warehouse.editing.opening import Surroundings


class LiveCost:
    def __init__(self, surroundings: Surroundings, frame: Frame) -> None:
        self._surroundings, self._frame, self._lock = surroundings, frame, threading.Lock()
        self._read: tuple[Draft, dict[str, Any]] | None = None
        self._estimator: tuple[Any, Estimator] | None = None

    def learn(self, draft: Draft, arguments: dict[str, Any]) -> None:
        """`arguments` are those of the draft's Problem, whose ground reaches only across its corridor."""
        whole = self._surroundings.terrain
        terrain = Layered([whole, arguments["terrain"]]) if self._surroundings.is_thinned else whole
        with self._lock:
            self._read, self._estimator = (draft, arguments | {"terrain": terrain}), None

    def _problem(self, draft: Draft) -> Problem:
        assert self._read is not None
        read, arguments = self._read
        tables = arguments["settings"].model_dump() | {"locks": [], "keep": []}
        tables["corridor"]["boxes"] = []
        pinned = [{"x": pin.x, "y": pin.y, "elevation": pin.elevation} for pin in draft.pins]
        others = [one for one in tables["control_points"] if one["x"] is None or one["elevation"] is None]
        tables["control_points"] = others + pinned
        places = [{"x": place.x, "y": place.y, "within": place.within} for place in draft.passes]
        tables["pass_through"] = [one for one in tables["pass_through"] if one["x"] is None] + places
        changes: dict[str, Any] = {"baseline": draft.plan, "settings": Settings.model_validate(tables)}
        if draft.rows != read.rows:
            changes["given"] = None
        return Problem(**arguments | changes)

    def __call__(self, draft: Draft) -> dict[str, Any] | None:
        """None until a draft has been read."""
        check_sound(plan := draft.plan)
        fixed = draft.rows[0], draft.rows[-1], len(draft.points), draft.pins, draft.passes
        with self._lock:
            if self._read is None:
                return None
            if self._estimator is None or self._estimator[0] != fixed:
                self._estimator = fixed, Estimator(self._problem(draft))
            estimator = self._estimator[1]
            return road_view(
                estimator.problem, *estimator(plan), Units.of(self._frame), self._frame.start_station
            )
