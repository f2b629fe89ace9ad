"""Progress on stderr: a live bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from typing import Self

from rich import progress
from rich.console import Console

from hao_core.search.session import Progress

_LOG_EVERY = 5.0  # seconds


class ProgressBar:
    def __init__(self) -> None:
        console = Console(stderr=True)
        self._live = console.is_terminal
        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(bar_width=16),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[detail]}", markup=False),
            console=console,
            transient=True,
            disable=not self._live,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("Reading", total=1, detail="")
        self._stage, self._logged, self._share = "", time.monotonic(), 0.0
        self._study = ""

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def show(self, stage: str, share: float = 0.0, detail: str = "") -> None:
        stage = self._study + stage
        self._bar.update(self._task, description=stage, completed=min(share, 0.99), detail=detail)
        if not self._live and (stage != self._stage or time.monotonic() > self._logged + _LOG_EVERY):
            print(f"{stage}: {detail}" if detail else stage, file=sys.stderr, flush=True)
            self._logged = time.monotonic()
        self._stage = stage

    def show_reading(self, label: str, share: float) -> None:
        """A quick read leaves no line in a log, so that an error stands alone."""
        if self._live or time.monotonic() > self._logged + _LOG_EVERY:
            self.show(label, share)

    def show_study(self, label: str) -> None:
        self._study, self._share = f"{label}: ", 0.0
        self.show("Reading")

    def show_search(self, state: Progress) -> None:
        detail = f"{state.starts} starts done"
        if state.best_cost is not None:
            detail += f", best about {state.best_cost:,.0f}"
            if state.baseline_cost:
                detail += f", saving {1 - state.best_cost / state.baseline_cost:.1%}"
        self._share = max(self._share, state.share)
        self.show(state.stage, self._share, detail)
