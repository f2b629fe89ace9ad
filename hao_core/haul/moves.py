"""What a haul model hands back: each move of earth, and the discrete choices behind them."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.haul.balance import VolumeBalance

OFF_SITE = -1  # as a site: borrow or waste at any station
SIDECAST = -2  # as a site: over the side of the first cell. Later cells count down from here
BORROWED = -1  # as a material
NOT_HAULED = -1  # as a class
CRUMB = 1e-6  # m³ below which a flow is the solver's noise


@dataclass(frozen=True)
class Choices:
    """The blocks in their order of clearing, and whether each pit is open: borrow pits, then waste."""

    clearing_order: tuple[int, ...] = ()
    open_pits: tuple[bool, ...] = ()


class Moves(NamedTuple):
    """Sites are numbered: cells, then borrow pits, then waste pits. Volumes are as dug."""

    origin: Ints
    destination: Ints
    volume: Floats
    material: Ints
    haul_class: Ints
    distance: Floats
    owner: Ints  # the block in whose time step the move is made, or -1 for the last step


class Haul(Protocol):
    balance: VolumeBalance

    def choices(self, values: Floats) -> Choices: ...

    def binaries(self, choices: Choices) -> tuple[Ints, Floats]:
        """The binary columns, and their values under these choices."""
        ...


def moves_of(
    origin: Ints | int,
    destination: Ints | int,
    volume: Floats,
    material: Ints | int,
    haul_class: Ints | int = NOT_HAULED,
    distance: Floats | float = 0.0,
    owner: Ints | int = -1,
) -> Moves:
    fields = np.broadcast_arrays(origin, destination, volume, material, haul_class, distance, owner)
    return Moves(*(field[fields[2] > CRUMB] for field in fields))


def joined(parts: list[Moves]) -> Moves:
    return Moves(*(np.concatenate(fields) for fields in zip(*parts, strict=True)))


def chain_moves(loaded: Floats, unloaded: Floats, centres: Floats, material: int, haul_class: int) -> Moves:
    """Pair loads with unloads: within a cell first, then in order, which on a line hauls least."""
    loaded, unloaded = np.maximum(loaded, 0), np.maximum(unloaded, 0)
    in_place, cells = np.minimum(loaded, unloaded), np.arange(len(loaded))
    sent, received = np.cumsum(loaded - in_place), np.cumsum(unloaded - in_place)
    marks = np.unique(np.minimum(np.concatenate([[0], sent, received]), min(sent[-1], received[-1])))
    middles = (marks[:-1] + marks[1:]) / 2
    origin, destination = np.searchsorted(sent, middles), np.searchsorted(received, middles)
    distance = np.abs(centres[destination] - centres[origin])
    return joined(
        [
            moves_of(cells, cells, in_place, material, haul_class),
            moves_of(origin, destination, np.diff(marks), material, haul_class, distance),
        ]
    )
