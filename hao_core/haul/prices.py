"""The study's prices in the shapes that the model needs."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.problem import Problem
from hao_core.sections.areas import CUT, FILL, SITE
from hao_core.study.costs import HaulClass

PLAIN_HAUL = "haul"


@dataclass(frozen=True, eq=False)
class Prices:
    """`direct` prices each quantity of a section.

    `borrow` and `waste` hold at any station; where the study has none, they are penalties that no real
    move can reach. `breach` is the penalty for a metre beyond a soft limit.
    """

    direct: Floats
    classes: tuple[HaulClass, ...]
    borrow: float
    waste: float
    breach: float
    sidecast: float = np.inf

    @classmethod
    def of(cls, problem: Problem) -> "Prices":
        settings, length = problem.settings, problem.baseline.length
        costs = settings.costs
        direct = np.zeros(CUT + len(problem.strata))
        direct[FILL] = costs.fill
        direct[CUT:] = [stratum.price for stratum in problem.strata]
        classes = settings.haul_classes or (HaulClass(name=PLAIN_HAUL, haul=costs.haul or 0.0),)

        pits = settings.borrow_pits + settings.waste_pits
        aside = problem.reference_points.on(problem.given).distances.max(initial=0)
        furthest = length + max(
            (aside if pit.dead_haul is None else pit.dead_haul for pit in pits), default=0
        )
        dearest = float(
            max(direct.sum() + sum(cost.per_volume for cost in problem.costs), 1e-3)
            + min(way.loading + way.haul * furthest for way in classes)
            + max([costs.borrow or 0, costs.waste or 0, *(pit.price for pit in pits)])
        )
        # No pit's opening cost may look dearer than going without the last cubic metres.
        unserved = 100 * dearest + max((pit.opening_cost for pit in pits), default=0) / 10
        direct[SITE] = 1.0  # it is a cost already
        return cls(
            direct,
            classes,
            unserved if costs.borrow is None else costs.borrow,
            unserved if costs.waste is None else costs.waste,
            # More than the cost of moving the whole road up or down by that metre.
            2 * settings.road.reach * length * dearest,
            settings.sidecast.price if settings.sidecast else np.inf,
        )

    def cheapest_class(self, distances: Floats) -> tuple[Floats, Ints]:
        """The price of moving a cubic metre over each distance, and the class that gives it."""
        by_class = np.array([way.loading + way.haul * distances for way in self.classes])
        return by_class.min(axis=0), by_class.argmin(axis=0)
