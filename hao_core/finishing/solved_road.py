"""One plan with its structures held: its proven profile, and the design that follows from that."""

from dataclasses import dataclass

from hao_core.errors import InfeasibleError
from hao_core.finishing.billing.bill import bill_of
from hao_core.finishing.compliance import profile_compliance
from hao_core.finishing.diagnosis import diagnose
from hao_core.finishing.layouts import ranked_layouts
from hao_core.finishing.milp.exact import Exact, solve_exactly
from hao_core.finishing.polish import polished
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Profile
from hao_core.lp.highs import Simplex
from hao_core.results.design import (
    Design,
    VerticalPoint,
    horizontal_points,
)
from hao_core.sections.quantity_table import QuantityTable
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.vertical.linear.repair import Solved
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution


@dataclass(frozen=True, eq=False)
class SolvedRoad:
    """`sections` and their `table` are those of the MILP, and `dense` those of the bill."""

    plan: Plan
    fine: Resolution
    sections: SectionSeries
    table: QuantityTable
    dense: SectionSeries
    exact: Exact
    simplex: Simplex

    @classmethod
    def of(
        cls, inner: ProfileProblem, dense: SectionSeries, simplex: Simplex, seconds: float
    ) -> "SolvedRoad":
        """Raises InfeasibleError, with the reason."""
        problem, plan = inner.problem, inner.plan
        assert plan is not None
        fine = Resolution.for_length(problem, plan.length, fine=True)
        sections = SectionSeries.along(plan.centreline, fine.sampler(problem), fine.stations(problem))
        sections = sections.with_structures(dense.structures)
        table = sections.table(fine.heights(problem))
        layouts = ranked_layouts(inner, fine, sections, dense, simplex)
        for layout in layouts:
            if (exact := solve_exactly(layout, table, simplex, seconds)) is not None:
                return cls(plan, fine, sections, table, dense, exact, simplex)
        raise InfeasibleError(diagnose([one for one in layouts if one.knots is layouts[-1].knots]))

    def design(self, inner: ProfileProblem, solved: Solved) -> tuple[Design, Profile]:
        """Of the MILP's own solution, or of one with other vertical curves."""
        plan, dense, simplex, gap = self.plan, self.dense, self.simplex, self.exact.gap
        problem, profile = inner.problem, solved.model.profile.profile(solved.solution.values)
        profile = polished(inner, dense, len(solved.heights), profile, simplex)
        bill, on_works = bill_of(inner, Works.on(dense, profile.at))
        on_profile = [
            check for constraint in problem.constraints for check in constraint.check_profile(plan, profile)
        ]
        design = Design(
            **dict(bill),
            horizontal=horizontal_points(plan),
            vertical=tuple(
                VerticalPoint(station=s, elevation=z, curve_length=c) for s, z, c in profile.points().tolist()
            ),
            gap=gap,
            optimal=gap <= problem.settings.solver.gap / 100,
            compliance=(
                *problem.check_plan(plan),
                *on_works,
                *profile_compliance(inner, solved, profile),
                *on_profile,
            ),
            rule_breaches=tuple(problem.good_alignment.breaches(plan, profile)),
        )
        return design, profile
