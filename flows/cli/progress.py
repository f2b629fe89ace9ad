"""Progress on stderr: a live bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

from rich import progress
from rich.console import Console

from hao_core.search.session import Progress

_LOG_EVERY = 5.0  # seconds


class _ProgressRow:
    def __init__(self, bar: progress.Progress, prefix: str = "") -> None:
        self._bar, self._prefix = bar, prefix
        self._stage, self._logged, self._share = "", time.monotonic(), 0.0
        self.task = bar.add_task(f"{prefix}Reading", total=1, detail="")

    @property
    def _is_due(self) -> bool:
        return time.monotonic() > self._logged + _LOG_EVERY

    def show(self, stage: str, share: float = 0.0, detail: str = "") -> None:
        stage = self._prefix + stage
        self._bar.update(self.task, description=stage, completed=min(share, 0.99), detail=detail)
        if self._bar.disable and (stage != self._stage or self._is_due):
            # In one write, or the lines of two studies could run together.
            print(f"{stage}: {detail}\n" if detail else f"{stage}\n", end="", file=sys.stderr, flush=True)
            self._logged = time.monotonic()
        self._stage = stage

    def show_reading(self, label: str, share: float) -> None:
        """A quick read leaves no line in a log, so that an error stands alone."""
        if not self._bar.disable or self._is_due:
            self.show(label, share)

    def show_search(self, state: Progress) -> None:
        detail = f"{state.starts} starts done"
        if state.best_cost is not None:
            detail += f", best about {state.best_cost:,.0f}"
            if state.baseline_cost:
                detail += f", saving {1 - state.best_cost / state.baseline_cost:.1%}"
        self._share = max(self._share, state.share)
        self.show(state.stage, self._share, detail)


class ProgressBar(_ProgressRow):
    def __init__(self) -> None:
        console = Console(stderr=True)
        self._live = console.is_terminal
        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(bar_width=16),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[detail]}", markup=False),
            console=console,
            transient=True,
            disable=not self._live,
            refresh_per_second=4,
        )
        super().__init__(bar)

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    @contextmanager
    def study(self, label: str) -> Iterator[Callable[[Progress], None]]:
        """A row of its own for one study of a set, while that is under way."""
        row = _ProgressRow(self._bar, f"{label}: ")
        row.show("Starting")
        try:
            yield row.show_search
        finally:
            self._bar.remove_task(row.task)
