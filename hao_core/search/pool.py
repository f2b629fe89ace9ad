"""The best plans so far, no two of them alike."""

from hao_core.search.trial import Trial

ALIKE = 0.04  # corridor widths


class Pool:
    def __init__(self, size: int) -> None:
        self.trials: list[Trial] = []
        self._size = size

    def add(self, trial: Trial) -> None:
        kept: list[Trial] = []
        for candidate in sorted([*self.trials, trial], key=lambda t: (not t.feasible, t.cost)):
            if all(candidate.apart_from(other) > ALIKE for other in kept):
                kept.append(candidate)
        self.trials = kept[: self._size]
