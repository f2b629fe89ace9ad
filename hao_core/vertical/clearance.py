"""Bounds on the profile that depend on where the road lies, such as those beside no-go areas."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats, Ints
from hao_core.constraints.base import SiteConstraint
from hao_core.constraints.profile_limit import Bound, Limit
from hao_core.geometry.centreline import CURVATURE, HEADING, Centreline
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.spline import ELEVATION, Profile
from hao_core.problem import Problem
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.structures import GROUND, Structures, shares_of

_NUDGES = (1e-4, 1e-4, 1e-6)  # of x, y and heading
_SIGNS = np.array([1, -1])  # of the slack above a lowest level, and below a highest


def site_constraints(problem: Problem, avoiding: bool = True) -> list[SiteConstraint]:
    """Without `avoiding`, obstacles are left out."""
    return [
        c for c in problem.constraints if isinstance(c, SiteConstraint) and (avoiding or not c.is_obstacle)
    ]


@dataclass(frozen=True, eq=False)
class ClearanceSampler:
    """Measures sections, each of which answers for `half_length` of road both ways, with a `margin`."""

    constraints: list[SiteConstraint]
    sampler: SectionSampler
    half_length: float
    margin: float

    def levels(self, poses: Floats, shape: Floats) -> tuple[Floats, NDArray[np.object_]]:
        """(n, 2) lowest and highest elevations, and what sets each."""
        (levels, keys), *others = (
            constraint.elevation_bounds(self.sampler, poses, shape, self.half_length, self.margin)
            for constraint in self.constraints
        )
        for bounds, names in others:
            is_tighter = bounds * _SIGNS > levels * _SIGNS
            levels, keys = np.where(is_tighter, bounds, levels), np.where(is_tighter, names, keys)
        return levels, keys

    def along(self, road: Centreline, count: int) -> "Clearance":
        edges = np.arange(2 * count + 1) / (2 * count)
        poses, fractions = road.at(edges * road.length), edges[1::2]
        # The sharpest that the interval can be, so that the sections leave no gap between them.
        bends = np.abs(poses[:, CURVATURE])
        poses[1::2, CURVATURE] = np.max([bends[:-1:2], bends[1::2], bends[2::2]], axis=0)
        shape = self.sampler.shaper.at(
            road, fractions, with_berms=any(c.is_obstacle for c in self.constraints)
        )
        return Clearance(self, fractions, poses[1::2], shape, *self.levels(poses[1::2], shape))


@dataclass(frozen=True, eq=False)
class Clearance:
    """Arrays have a row for each section. `levels` are infinite where no area is within reach."""

    sampling: ClearanceSampler
    fractions: Floats
    poses: Floats
    shape: Floats
    levels: Floats
    keys: NDArray[np.object_]

    def off(self, structures: Structures) -> "Clearance":
        """Without the bounds of the sections that are wholly on a structure."""
        if not structures:
            return self
        is_free = shares_of(structures, np.linspace(0, 1, len(self.fractions) + 1))[:, GROUND, None] == 0
        return replace(self, levels=np.where(is_free, -np.inf * _SIGNS, self.levels))

    def bounded(self) -> "ElevationBounds":
        """All the sections that have an area within reach."""
        near = np.flatnonzero(np.isfinite(self.levels).any(axis=1))
        return ElevationBounds(self, np.column_stack([near, near]))

    def slack(self, elevations: Floats) -> Floats:
        slack: Floats = (elevations[:, None] - self.levels) * _SIGNS
        return slack

    def tightest(self, elevations: Floats, count: int) -> "ElevationBounds":
        """In each of `count` equal runs, the sections that leave a road at these elevations least slack.

        So the programme keeps its size wherever the areas lie, and its basis can be passed on.
        """
        slack = self.slack(elevations).reshape(count, -1, 2)
        return ElevationBounds(self, slack.argmin(axis=1) + slack.shape[1] * np.arange(count)[:, None])

    def breach(self, profile: Profile) -> float:
        return float(-self.slack(profile.at(self.fractions * profile.length)).min())


@dataclass(frozen=True, eq=False)
class ElevationBounds:
    """(n, 2) `sections` of a clearance, whose lowest and whose highest level become rows."""

    clearance: Clearance
    sections: Ints

    def limits(self, length: float) -> list[Limit]:
        """Apart, since a lowest level may be above the highest, and the search must be able to price that."""
        found, limits = self.clearance, []
        for end, sections in enumerate(self.sections.T):
            keys = found.keys[sections, end]
            sides = [Bound(np.full(len(sections), bound), keys) for bound in (-np.inf, np.inf)]
            sides[end] = Bound(found.levels[sections, end], keys)
            stations = found.fractions[sections] * length
            limits.append(
                Limit(ELEVATION, stations, sides[0], sides[1], soft=True, keeps_clear=True, listed=False)
            )
        return limits

    def gradient(self, derivatives: PlanJacobian, duals: Floats) -> Floats:
        """Of the cost with respect to flat X, through these limits, from their (n, 2) duals."""
        found, (row, end) = self.clearance, np.nonzero(duals)
        sections, order = self.sections[row, end], np.arange(len(row))
        weights = np.empty((len(row), HEADING + 1))
        for axis, nudge in enumerate(_NUDGES):
            poses = found.poses[sections]
            poses[:, axis] += nudge
            moved = found.sampling.levels(poses, found.shape[sections])[0][order, end]
            weights[:, axis] = (moved - found.levels[sections, end]) / nudge
        # A difference across a discontinuity is no derivative.
        weights[~(np.abs(weights) < 1e3)] = 0
        return derivatives.pull_back(found.fractions[sections], weights * duals[row, end, None])
