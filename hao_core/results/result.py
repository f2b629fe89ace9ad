"""What an optimization returns."""

from hao_core.results.design import Bill, Design, Record


class Milestone(Record):
    """The coarse model's best cost after so many solves, cached ones too, and seconds."""

    solves: int
    seconds: float
    cost: float


class Effort(Record):
    """`solves` counts the inner problems solved now, and `cache_hits` the jobs that needed none."""

    evaluations: int = 0
    solves: int = 0
    cache_hits: int = 0
    search_seconds: float = 0.0
    starts: int = 0


class Result(Record):
    """`baseline` is None, and `baseline_reason` says why, where it has no feasible profile.

    `optimized` is the best road found, not a proven optimum. `alternatives` are dearer roads that differ
    from it, cheapest first. `as_drawn` is the baseline with the designer's own profile, if one was given.
    With standards.max_curves, `by_curves` has the best road found for each number of curves that was tried.
    """

    baseline: Design | None
    optimized: Design | None
    run: Effort
    baseline_reason: str | None = None
    as_drawn: Bill | None = None
    alternatives: tuple[Design, ...] = ()
    by_curves: tuple[Design, ...] = ()
    convergence: tuple[Milestone, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def is_route(self) -> bool:
        return self.baseline is None and self.baseline_reason is None

    @property
    def saving(self) -> float | None:
        """As a fraction of the baseline's cost."""
        if self.baseline is None or self.optimized is None or not self.baseline.cost:
            return None
        return 1 - self.optimized.cost / self.baseline.cost

    def summary(self) -> str:
        roads = (("baseline", self.baseline), ("optimized", self.optimized))
        lines = [f"{name}: {road.cost:,.0f} for {road.length:,.1f} m" for name, road in roads if road]
        return "\n".join(lines + ([] if self.saving is None else [f"saving: {self.saving:.1%}"]))
