"""A quick bill for a plan that is being edited: the search's own model, with no MILP."""

from functools import lru_cache
from typing import NamedTuple

from hao_core.finishing.billing.bill import bill_of
from hao_core.finishing.compliance import profile_compliance
from hao_core.geometry.plan import Plan
from hao_core.geometry.soundness import check_sound
from hao_core.problem import Problem
from hao_core.results.design import Bill, Compliance
from hao_core.sections.works import Works
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.structures.evaluator import evaluator_for

_FOLLOW_THE_BASELINE = ("corridor", "locks", "keep")  # so an edit of the baseline cannot break them
_ROUGHLY = 1e-3  # of a limit, by which the quick solver may miss it


class Estimate(NamedTuple):
    bill: Bill
    works: Works
    broken: list[Compliance]


class Estimator:
    """Each solve starts from the last one, so a small move is quick."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._evaluator = problem, lru_cache(maxsize=8)(self._new_evaluator)

    def _new_evaluator(self, resolution: Resolution) -> Evaluator:
        return evaluator_for(self.problem, resolution, choosing=True)

    def __call__(self, plan: Plan) -> Estimate:
        """Raises InputError if the plan is no road. One that no profile fits has `broken` limits."""
        check_sound(plan)
        problem = self.problem
        found = self._evaluator(Resolution.for_length(problem, plan.length, fine=True))(plan)
        works = Works.on(found.sections, found.profile.at)
        bill, checks = bill_of(found.inner, works)
        checks += [*problem.check_plan(plan), *profile_compliance(found.inner, None, found.profile)]
        broken = [
            check
            for check in checks
            if not (check.met or check.key.startswith(_FOLLOW_THE_BASELINE))
            and abs((check.worst or 0) - check.limit) > _ROUGHLY * min(abs(check.limit), 10)
        ]
        return Estimate(bill, works, broken)
