"""The constraints on a plan: the paper's (13), the corridor along the whole centreline, and the site's."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.corridor.boundary import Clearances
from hao_core.geometry.centreline import HEADING, LENGTH, advance
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.motion import Motion
from hao_core.geometry.plan import PIECES_PER_CURVE, Plan
from hao_core.plan_bounds import PlanBounds
from hao_core.problem import Problem

ANYWHERE = -1  # as the leg of a constraint that any curve may bear on
_PARTS = (3, 1, 2, 1)  # stretches of a tangent, spiral, arc and spiral, each with its own clearance
_EXEMPT = -1.0  # m: a length that nothing in a kept stretch falls short of


@dataclass(frozen=True, eq=False)
class Room:
    """How much is to spare in each constraint, in metres; negative where it is broken.

    Those that hold a point of the road are also in `clearances`, each on one of `pieces`.
    """

    values: Floats
    clearances: Clearances
    pieces: Ints


class PlanLimits:
    """For candidates with the curves of `plan`; by default, the baseline's."""

    def __init__(
        self, problem: Problem, plan: Plan | None = None, least_length: float = 0.0, avoiding: bool = True
    ) -> None:
        """Without `avoiding`, the no-go areas are left out."""
        plan = plan or problem.plan(problem.baseline.variables)
        settings, curves = problem.settings, len(plan.radii)
        standards, self.holds = settings.standards, problem.holds.of(plan.variables)
        own = problem.baseline.radii
        largest = own if standards.max_curves is None else np.full(curves, own.max(initial=0))
        self.bounds = PlanBounds(self.holds, standards.min_radius, largest)
        self.half_width = settings.corridor.half_width
        self._least_length, self._ties = least_length, problem.holds
        self._origins, self._keeps_legs = (
            self._ties.origins(plan.variables),
            self._ties.keeps_legs(plan.variables),
        )

        # (13), on the last leg too. An arc between spirals must also have a length.
        kept = np.array([hold.kept for hold in self.holds], bool)
        arcs = np.flatnonzero((plan.spirals.any(axis=1) | (standards.min_arc > 0)) & ~kept)
        self._measured = np.concatenate(
            [PIECES_PER_CURVE * np.arange(curves + 1), PIECES_PER_CURVE * arcs + 2]
        )
        self._shortest = np.concatenate([np.zeros(curves + 1), np.full(len(arcs), standards.min_arc)])
        self._shortest[1:curves] = standards.min_tangent
        self._shortest[np.flatnonzero(np.append(True, kept) & np.append(kept, True))] = _EXEMPT
        self.keys = ["standards.min_tangent" if 0 < leg < curves else "" for leg in range(curves + 1)]
        self.keys += ["standards.min_arc"] * len(arcs)

        present = np.ones((curves + 1, PIECES_PER_CURVE), bool)
        present[:-1, 1::2] = plan.spirals > 0
        stretches = [
            (piece, part / _PARTS[piece % PIECES_PER_CURVE], (part + 1) / _PARTS[piece % PIECES_PER_CURVE])
            for piece in np.flatnonzero(present.ravel()[: PIECES_PER_CURVE * curves + 1])
            for part in range(_PARTS[piece % PIECES_PER_CURVE])
        ]
        self._pieces = np.array([piece for piece, _, _ in stretches])
        self._spans = np.array([span for _, *span in stretches])
        self.boundaries = {"corridor": problem.boundary}
        if avoiding and problem.no_go is not None:
            self.boundaries["no_go"] = problem.no_go.boundary
        self.keys += [key for key in self.boundaries for _ in self._pieces]
        legs = np.concatenate([self._measured, *[self._pieces] * len(self.boundaries)]) // PIECES_PER_CURVE

        self._gates = problem.landmarks.targets[problem.landmarks.groups["pass_through"], :2]
        self._within = np.array([gate.within for gate in settings.pass_through])
        self._stops = [
            (curve, rail)
            for curve, hold in enumerate(self.holds)
            for rail in hold.rails
            if rail.stops and not hold.kept
        ]
        self.keys += 2 * [f"pass_through[{number + 1}].within" for number in range(len(self._gates))]
        self.keys += ["keep"] * len(self._stops) + [""]  # the last is on the whole length
        self.leg_of = np.append(legs, np.full(len(self.keys) - len(legs), ANYWHERE))

    def snapped(self, variables: Floats) -> Floats:
        return self.bounds.snapped(variables)

    def _at_gates(self, plan: Plan) -> tuple[Clearances, Ints]:
        """The room to the left of each place that the road passes through, and then to the right."""
        stations, starts = nearest_stations(plan.centreline, self._gates), plan.stations
        pieces = np.array([np.argmax(starts[1:] >= min(station, starts[-1])) for station in stations])
        shares = (stations - starts[pieces]) / np.maximum(np.diff(starts)[pieces], 1e-9)
        poses = plan.centreline.at(stations)
        left = np.column_stack([-np.sin(poses[:, HEADING]), np.cos(poses[:, HEADING])])
        away = poses[:, :2] - self._gates
        offsets = np.copysign(np.hypot(*away.T), (away * left).sum(axis=1))
        depths = np.concatenate([self._within - offsets, self._within + offsets])
        return Clearances(depths, np.concatenate([-left, left]), np.tile(shares, 2)), np.tile(pieces, 2)

    def _at_stops(self, plan: Plan) -> tuple[Clearances, Ints]:
        """How far each curve that is next to a kept stretch stays off it."""
        pieces = np.array([PIECES_PER_CURVE * (curve + rail.side) for curve, rail in self._stops])
        shares = np.array([1.0 - rail.side for _, rail in self._stops])
        depths = [
            (advance(piece, share * piece[LENGTH])[:2] - rail.origin) @ rail.away
            for piece, share, (_, rail) in zip(
                plan.centreline.pieces[pieces], shares, self._stops, strict=True
            )
        ]
        return Clearances(np.array(depths), np.array([rail.away for _, rail in self._stops]), shares), pieces

    def room(self, plan: Plan) -> Room:
        parts = [
            (boundary.clearances(plan.centreline, self._pieces, self._spans), self._pieces)
            for boundary in self.boundaries.values()
        ]
        parts += [self._at_gates(plan)] if len(self._gates) else []
        parts += [self._at_stops(plan)] if self._stops else []
        clearances, pieces = parts[0]
        if len(parts) > 1:
            clearances = Clearances(*map(np.concatenate, zip(*(found for found, _ in parts), strict=True)))
            pieces = np.concatenate([own for _, own in parts])
        lengths = plan.centreline.pieces[self._measured, LENGTH] - self._shortest
        values = np.concatenate([lengths, clearances.depth, [plan.length - self._least_length]])
        return Room(values, clearances, pieces)

    def jacobian(self, room: Room, motion: Motion) -> Floats:
        inward = motion.along(room.pieces, room.clearances.share, room.clearances.inward)
        return np.concatenate([motion.piece_lengths[self._measured], inward, motion.length[None]])

    def admit(self, plan: Plan) -> bool:
        variables = plan.variables
        # A point that moves far can come to stand for another of the baseline's, with other holds.
        is_same_kind = self._keeps_legs and np.array_equal(self._ties.origins(variables), self._origins)
        in_bounds = is_same_kind and (self.bounds.room(variables) > -1e-6).all()
        return bool(in_bounds and self.room(plan).values.min() >= 0)

    def runs_into_no_go(self, plan: Plan) -> bool:
        """Whether it does more than graze an area."""
        if (boundary := self.boundaries.get("no_go")) is None:
            return False
        return bool(boundary.clearances(plan.centreline, self._pieces, self._spans).depth.min() < -1)

    def least_clearance(self, plan: Plan) -> tuple[float, float]:
        """How close the road comes to the corridor's edge, and at which station."""
        clearances = self.boundaries["corridor"].clearances(plan.centreline, self._pieces, self._spans)
        at, starts = int(clearances.depth.argmin()), plan.stations
        piece = self._pieces[at]
        return float(clearances.depth[at]), float(
            starts[piece] + clearances.share[at] * np.diff(starts)[piece]
        )
