"""The best plans so far, no two of them alike."""

from hao_core.search.candidate import Candidate

ALIKE = 0.04  # corridor widths


class Pool:
    def __init__(self, size: int) -> None:
        self.candidates: list[Candidate] = []
        self._size = size

    def add(self, candidate: Candidate) -> None:
        kept: list[Candidate] = []
        for ranked in sorted([*self.candidates, candidate], key=Candidate.rank):
            if all(ranked.apart_from(other) > ALIKE for other in kept):
                kept.append(ranked)
        self.candidates = kept[: self._size]
