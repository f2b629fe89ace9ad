"""Merges the spline's spans into few vertical curves and straight grades.

A layout labels each span with the first span of its curve, or as straight. It only sets bounds in one LP,
so each candidate starts from the last basis.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.spline import BEND, Knots
from hao_core.lp.highs import Simplex
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.model import build_model
from hao_core.vertical.linear.repair import Solved, checked
from hao_core.vertical.profile_problem import ProfileProblem

_STRAIGHT = -1
_SPANS_PER_TRIAL = 80  # on a longer road, changes that lie far apart share a solve
_DEARER = 2.5  # times as much may be paid for a curve in each round as in the last


@dataclass(frozen=True)
class _Merge:
    """Spans `first` to `last` take the `label`."""

    first: int
    last: int
    label: int


def _runs(labels: Ints) -> list[_Merge]:
    edges = [0, *(np.flatnonzero(np.diff(labels)) + 1).tolist(), len(labels)]
    return [_Merge(first, after - 1, int(labels[first])) for first, after in pairwise(edges)]


class _Merger:
    def __init__(self, inner: ProfileProblem, table: QuantityTable, solved: Solved, simplex: Simplex) -> None:
        self._inner, self._table, self._simplex = inner, table, simplex
        knots = inner.knots.fractions * inner.length
        self._lengths, middles = np.diff(knots), (knots[:-1] + knots[1:]) / 2
        self._model = build_model(inner, table.convex_around(solved.heights, solved.prices[None]))
        program, spans = self._model.program, len(middles)
        self._bends = program.columns(spans, lower=-np.inf)
        defining, self._restrictions = program.rows(spans, 0, 0), program.rows(spans - 1)
        self._model.profile.add_to(program, defining, middles, BEND)
        program.add(defining, self._bends, -1.0)
        program.add(
            self._restrictions[:, None], np.column_stack([self._bends[:-1], self._bends[1:]]), (1.0, -1.0)
        )
        self._prices: dict[tuple[int, int, bool], float] = {}
        self.labels: Ints = np.where(inner.knots.straight, _STRAIGHT, np.arange(spans))
        self.solved = self._solve(self.labels) or solved
        self.history: list[tuple[Ints, Solved]] = []

    def _solve(self, labels: Ints) -> Solved | None:
        arrays = self._model.arrays
        straight, tied = (
            self._bends[labels == _STRAIGHT],
            self._restrictions[(np.diff(labels) == 0) & (labels[1:] >= 0)],
        )
        bounds = {name: getattr(arrays, name).copy() for name in ("lower", "upper", "row_lower", "row_upper")}
        for name, values in bounds.items():
            values[tied if name.startswith("row") else straight] = 0
        solution = self._simplex.solve(arrays._replace(**bounds))
        return checked(self._inner, self._table, self._model, solution, True) if solution.found else None

    def _try(self, changes: list[_Merge], price: float, upper_bound: float) -> None:
        """Makes those of the changes that cost at most `price` each."""
        labels = self.labels.copy()
        for change in changes:
            labels[change.first : change.last + 1] = change.label
        solved = self._solve(labels)
        extra = math.inf if solved is None else solved.cost - self.solved.cost
        if solved is not None and extra <= price * len(changes) and solved.cost <= upper_bound:
            self.labels, self.solved = labels, solved
            for run in _runs(labels):
                labels[run.first : run.last + 1] = run.first if run.label >= 0 else _STRAIGHT
            self.history.append((labels, solved))
        elif len(changes) > 1:
            for half in (changes[::2], changes[1::2]):
                self._try(half, price, upper_bound)
        else:
            self._prices[changes[0].first, changes[0].last, changes[0].label < 0] = extra

    def _merges(self) -> list[_Merge]:
        """Each saves a curve: one is straightened, or two become one. Those that bend the road least lead."""
        curves = [run for run in _runs(self.labels) if run.label >= 0]
        changes = [_Merge(run.first, run.last, _STRAIGHT) for run in curves]
        changes += [_Merge(before.first, after.last, before.label) for before, after in pairwise(curves)]
        bends: Floats = self.solved.solution.values[self._bends]

        def disturbance(change: _Merge) -> float:
            part = slice(change.first, change.last + 1)
            lengths = self._lengths[part]
            even = 0.0 if change.label < 0 else np.average(bends[part], weights=lengths)
            return float(np.abs(bends[part] - even) @ lengths * lengths.sum() ** 0.5)

        return sorted(changes, key=disturbance)

    def merge(self, price: float, upper_bound: float) -> None:
        while True:
            batch: list[_Merge] = []
            for change in self._merges():
                known = self._prices.get((change.first, change.last, change.label < 0), 0.0)
                is_apart = all(
                    change.first > other.last + 8 or other.first > change.last + 8 for other in batch
                )
                if known <= min(price, upper_bound - self.solved.cost) and is_apart:
                    batch.append(change)
                    if len(batch) * _SPANS_PER_TRIAL >= len(self.labels):
                        break
            if not batch:
                return
            self._try(batch, price, upper_bound)

    def _slides(self, edge: int) -> Iterator[_Merge]:
        for taker, giver in ((edge - 1, edge), (edge, edge - 1)):
            is_spare = self.labels[giver] < 0 or (self.labels == self.labels[giver]).sum() > 1
            if (
                self.labels[taker] != self.labels[giver]
                and is_spare
                and not self._inner.knots.straight[giver]
            ):
                yield _Merge(giver, giver, int(self.labels[taker]))

    def slide(self) -> None:
        """Moves the ends of curves by a span where that wins some cost back."""
        known = dict(self._prices)
        for run in _runs(self.labels)[1:]:
            before = self.labels
            for change in self._slides(run.first):
                if self.labels is before:
                    self._try([change], -1e-6 * abs(self.solved.cost), math.inf)
        self._prices = known


def merged_layouts(
    inner: ProfileProblem, table: QuantityTable, solved: Solved, simplex: Simplex, allowance: float
) -> Iterator[tuple[Knots, Solved]]:
    """Layouts with a solution near each: first the simplest within the allowance, then ever cheaper ones."""
    merger = _Merger(inner, table, solved, simplex)
    start = merger.solved.cost
    allowance = max(allowance, 1e-7 * abs(start), 1e-9)
    price = allowance / inner.knots.spans
    while price < allowance:
        merger.merge(price, start + allowance)
        price *= _DEARER
    if inner.knots.spans < 4 * _SPANS_PER_TRIAL:
        merger.slide()
    merger.merge(allowance, start + allowance)
    last = None
    for share in (1.0, 0.9, 0.75, 0.55, 0.3, 0.05):
        within = [step for step in merger.history if step[1].cost <= start + share * allowance]
        if within and within[-1] is not last:
            labels, near = last = within[-1]
            runs = _runs(labels)
            edges = inner.knots.fractions[[0, *(run.last + 1 for run in runs)]]
            yield Knots(edges, np.array([run.label < 0 for run in runs])), near
