"""The search's tuning constants. docs/search.md names the benchmarks that they were chosen on.

A job reads none of them: it carries the values that it uses, so that its cache key covers them.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParams:
    in_flight: int = 16  # descents under way at once; fixed, so that workers do not change the search
    pool: int = 12  # different plans that are kept to jump from
    proposals: int = 4  # starts from the Gaussian process
    pays: float = 0.002  # the least gain that counts, as a share of the cost
    patience: int = 30  # descents without such a gain, after which the search ends
    patience_per_curve: int = 2
    jump_target: float = 1.002  # of the best cost: a descent that is not heading below this gives up
    retune: float = 1.015  # a jump that ends below this gets a descent of all its curves
    retune_target: float = 1.002
    sketch_target: float = 1.03
    sketch_chance: float = 0.03  # that a new start is a sketch and no jump
    first_sketch_chance: float = 0.3  # the same, while no plan has met the limits
    relocate_chance: float = 0.3  # that a jump moves a curve elsewhere
    redraw_chance: float = 0.4  # that it swings the line, and fits the curves to that
    bypass_chance: float = 0.2  # that a jump goes round a crossing, if there is one to save
    searched_counts: int = 3  # numbers of curves that get a full search, under max_curves
    segment_curves: int = 14  # in one segment of a long road, about
    segment_stations: int = 250
    contenders: int = 4  # plans that are polished on fine stations
    contending: float = 1.02  # of the best cost, within which they must be
    contending_apart: float = 1.1  # the same, for the best plan with structures and the best without
    shortcuts: int = 6  # straight lines through hills and over valleys that are tried from one plan


PARAMS = SearchParams()
