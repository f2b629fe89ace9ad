"""The places between which earth moves: runs of stations, and then one cell for each block."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """The first `ordinary` cells tile the road. Station `station[k]` gives `share[k]` to `cell[k]`."""

    ordinary: int
    starts: Floats
    ends: Floats
    station: Ints
    cell: Ints
    share: Floats

    @classmethod
    def along(cls, length: float, stations: int, group: int, blocks: Floats | None = None) -> "Cells":
        """`blocks` is (n, 2): where each starts and ends. It takes its share of the stations under it."""
        station, step = np.arange(stations), length / stations
        starts = station[::group] * step
        ends = np.minimum(starts + group * step, length)
        if blocks is None:
            return cls(len(starts), starts, ends, station, station // group, np.ones(stations))
        left = station[:, None] * step
        overlap = (
            np.clip(np.minimum(left + step, blocks[:, 1]) - np.maximum(left, blocks[:, 0]), 0, None) / step
        )
        overlap /= np.maximum(overlap.sum(axis=1, keepdims=True), 1)  # blocks can slide into each other
        under, block = np.nonzero(overlap)
        return cls(
            len(starts),
            np.concatenate([starts, blocks[:, 0]]),
            np.concatenate([ends, blocks[:, 1]]),
            np.concatenate([station, under]),
            np.concatenate([station // group, len(starts) + block]),
            np.concatenate([1 - overlap.sum(axis=1), overlap[under, block]]),
        )

    @property
    def centres(self) -> Floats:
        return (self.starts + self.ends) / 2

    def totals(self, volumes: Floats) -> Floats:
        """Sum (stations, q) volumes into (cells, q)."""
        totals = np.zeros((len(self.starts), volumes.shape[1]))
        np.add.at(totals, self.cell, volumes[self.station] * self.share[:, None])
        return totals
