"""The best plans so far, no two of them alike."""

from hao_core.search.candidate import Candidate, spaced

ALIKE = 0.04  # corridor widths


class Pool:
    def __init__(self, size: int) -> None:
        self.candidates: list[Candidate] = []
        self._size = size

    def add(self, candidate: Candidate) -> None:
        ranked = sorted([*self.candidates, candidate], key=Candidate.rank)
        self.candidates = spaced(ranked, ALIKE)[: self._size]
