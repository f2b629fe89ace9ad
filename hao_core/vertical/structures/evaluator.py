"""Prices plans with their bridges and tunnels: hold the structures, solve the profile, move their ends."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats, interpolated
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import Structures
from hao_core.vertical.clearance import Clearance
from hao_core.vertical.evaluator import DEFAULT_SOLVER, Evaluation, Evaluator
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.structures.placing import Placer

SLIDE = 3  # intervals by which an end may move at once
_ROUNDS = 4
_PAYS = 1e-4  # of the cost
_Measured = tuple[ProfileProblem, SectionSeries, Clearance | None]


def earth_prices(evaluation: Evaluation) -> Floats:
    """(stations, q): the cost of one more unit of each quantity, with its haul."""
    prices: Floats = evaluation.solution.priced_sections().prices.sum(axis=1)
    return prices


def _are_alike(some: Structures, others: Structures, within: float) -> bool:
    return len(some) == len(others) and np.allclose(some, others, rtol=0, atol=within)


class StructureEvaluator(Evaluator):
    """The first plan settles which structures there are, and later ones move their ends.

    Without `choosing`, it builds only those that the study requires.
    """

    def __init__(
        self,
        problem: Problem,
        resolution: Resolution,
        solver: str = DEFAULT_SOLVER,
        avoiding: bool = True,
        choosing: bool = True,
    ) -> None:
        super().__init__(problem, resolution, solver, avoiding)
        self._choosing = choosing
        self._best: Evaluation | None = None

    def __call__(self, plan: Plan) -> Evaluation:
        if (best := self._best) is None:
            self._best = min(options := self.options(plan), key=lambda option: option.cost)
            if self._best is not options[-1]:
                self._start_afresh()
            return self._best
        measured = self._measured(plan)
        structures, scale = best.sections.structures, best.plan.length / plan.length
        if structures or self._problem.structure_zones.may_require:
            # From the best plan and not the last, which a descent may have gone too far for.
            structures = Placer(*measured).place(
                lambda at: best.profile.at(at * scale),
                earth_prices(best),
                structures,
                SLIDE * best.sections.step,
            )
        found = self._carrying(measured, structures)
        self._best = found if found.cost < best.cost else best
        return found

    def with_structures(self, plan: Plan, structures: Structures) -> Evaluation:
        self._start_afresh()
        return self._carrying(self._measured(plan), structures)

    def _carrying(self, measured: _Measured, structures: Structures) -> Evaluation:
        inner, sections, clearance = measured
        inner = replace(inner, checkpoints=inner.checkpoints._replace(structures=structures))
        return self._priced(
            inner, sections.with_structures(structures), clearance and clearance.off(structures)
        )

    def options(self, plan: Plan) -> list[Evaluation]:
        """The first has only the structures that the study requires."""
        measured = self._measured(plan)
        sections, placer, slide = measured[1], Placer(*measured), SLIDE * measured[1].step
        direct = np.tile(self._prices.direct, (self._count, 1))
        tried: list[Structures] = []

        def settled(structures: Structures, is_free: bool) -> Evaluation | None:
            best = None
            for _ in range(_ROUNDS):
                if any(_are_alike(structures, other, 0.2 / self._count) for other in tried):
                    break
                if not tried or not _are_alike(structures, tried[-1], SLIDE / self._count):
                    self._start_afresh()
                tried.append(structures)
                found = self._carrying(measured, structures)
                if best is not None and found.cost > best.cost * (1 - _PAYS):
                    return min(best, found, key=lambda one: one.cost)
                best = found
                if not (structures or is_free):
                    break
                structures = placer.place(
                    found.profile.at, earth_prices(found), None if is_free else structures, slide
                )
            return best

        def placed_on(elevations: Floats, near: Structures | None) -> Structures:
            profile = interpolated(sections.stations, elevations)
            return placer.place(profile, direct, near, slide, is_rough=True)

        may_require = self._problem.structure_zones.may_require
        rough = list(placer.rough_profiles()) if self._choosing or may_require else []
        first = settled(placed_on(rough[0], ()) if may_require else (), False)
        assert first is not None
        if not self._choosing:
            return [first]
        starts = [
            placer.place(first.profile.at, earth_prices(first)),
            *(placed_on(one, None) for one in rough),
        ]
        return [first, *(found for start in starts if (found := settled(start, True)))]


def evaluator_for(
    problem: Problem, resolution: Resolution, solver: str = DEFAULT_SOLVER, choosing: bool = False
) -> Evaluator:
    """With `choosing`, it builds the structures that pay, beside those that the study requires."""
    if problem.structure_zones.may_require or (choosing and problem.settings.structure_tables):
        return StructureEvaluator(problem, resolution, solver, choosing=choosing)
    return Evaluator(problem, resolution, solver)
