"""Why no profile exists: which limits conflict, where, and the least change that would do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hao_core.constraints.profile.structures import ABOVE_GROUND
from hao_core.finishing.keyed_limits import KeyedSide, keyed_sides
from hao_core.geometry.spline import Knots
from hao_core.lp.highs import Simplex
from hao_core.lp.program import Program
from hao_core.vertical.linear.profile_block import add_profile
from hao_core.vertical.profile_problem import ProfileProblem

_CURVE_LENGTH = "standards.min_vertical_curve"
_WEIGHTS = (1.0, 1.0, 50.0)  # a metre, a percent and a bend of 1 / 50 count as equal changes
_FAR_LESS = 0.5
_MOST_OPTIONS = 4
_IN_PLACE_OF = {"tunnel": "max_cut_depth", "bridge": "max_fill_height"}


@dataclass(frozen=True)
class _Relaxation:
    """By how much each key must give, and the keys and stations that then still press on each other."""

    amounts: dict[str, float]
    pressing: list[tuple[KeyedSide, float, float]]
    total: float


def _relax(inner: ProfileProblem, knots: Knots, keys: list[str] | None) -> _Relaxation | None:
    """The least that `keys` must give for a profile to exist; with None, all keys may."""
    program = Program()
    profile = add_profile(program, inner.length, knots, [])
    sides = keyed_sides(inner.limits(knots), inner.checkpoints)
    weights = {side.key: _WEIGHTS[side.order] for side in sides if side.key != _CURVE_LENGTH}
    gives = {key: program.columns(1, weights[key]) for key in (weights if keys is None else keys)}
    rows = [
        program.rows(len(side.bounds), **{"upper" if side.sign > 0 else "lower": side.bounds})
        for side in sides
    ]
    for side, own in zip(sides, rows, strict=True):
        profile.add_to(program, own, side.stations, side.order)
        if side.key in gives:
            program.add(own, gives[side.key], -side.sign)
    solution = Simplex().solve(program.arrays())
    if not solution.found:
        return None
    pressing = []
    for side, own in zip(sides, rows, strict=True):
        stations = side.stations[np.abs(solution.duals[own]) > 1e-7]
        if len(stations):
            pressing.append((side, float(stations.min()), float(stations.max())))
    amounts = {key: float(solution.values[column[0]]) for key, column in gives.items()}
    return _Relaxation(
        {key: amount for key, amount in amounts.items() if amount > 1e-7}, pressing, solution.cost
    )


def _change(relaxation: _Relaxation, key: str) -> str:
    side = next(side for side, _, _ in relaxation.pressing if side.key == key)
    needed = float(side.in_own_terms(side.bounds + side.sign * relaxation.amounts[key])[0])
    # Rounded away from the present value, so that the figure works as printed.
    needed = (math.ceil if needed > side.setting else math.floor)(round(needed * 100, 4)) / 100
    wanted = f"{'K ' * (side.unit == 'm/%')}{needed:.10g} {side.unit}"
    present = f"{round(side.setting, 3):.10g} {side.unit}"
    first = min(start for _, start, _ in relaxation.pressing)
    last = max(end for _, _, end in relaxation.pressing)
    where = (
        f"station {first:,.0f} needs" if last - first < 1 else f"stations {first:,.0f} to {last:,.0f} need"
    )
    excess = math.ceil(relaxation.amounts[key] * 100) / 100
    if key == ABOVE_GROUND:
        return f"{where} a bridge that is {-needed:g} m below the ground; move or shorten what requires it"
    if key.startswith("good_alignment."):
        return f"{where} a high or low point that {key} forbids; set it to false"
    if needed < 0 <= side.setting and not key.startswith(("ends.", "control_points")):
        return f"{where} the road {excess:g} {side.unit} beyond what {key} allows"
    if side.limit.keeps_clear:
        return f"{where} room for {excess:g} m more of side slope, where {key} is in the way"
    return f"{where} {wanted}; {key} is {present}"


def _shorter_curves(inner: ProfileProblem) -> list[str]:
    length, shortest = inner.length, inner.problem.settings.standards.min_vertical_curve
    for share in (0.9, 0.75, 0.5, 0.25):
        tried = math.floor(min(shortest, length) * share)
        if tried >= 2 and _relax(inner, Knots.fitting(length, tried), []) is not None:
            return [f"vertical curves of {tried} m would fit; {_CURVE_LENGTH} is {shortest:g} m"]
    return []


def _with_structures(inner: ProfileProblem) -> list[str]:
    """What would do in place of a cut or a fill that is too deep, unless the study has tried that."""
    keys = {kind: _depth_keys(inner, name) for kind, name in _IN_PLACE_OF.items()}
    keys = {
        kind: own for kind, own in keys.items() if own and kind not in inner.problem.settings.structure_tables
    }
    for kinds in [[kind] for kind in keys] + [list(keys)] * (len(keys) > 1):
        if _relax(inner, inner.knots, [key for kind in kinds for key in keys[kind]]) is not None:
            wanted, tables = (" and ".join(form.format(kind) for kind in kinds) for form in ("a {}", "[{}s]"))
            return [f"No road on this plan meets the grade limit without {wanted}. Add {tables} to allow it."]
    return []


def _depth_keys(inner: ProfileProblem, name: str) -> list[str]:
    sides = keyed_sides(inner.limits(inner.knots), inner.checkpoints)
    return list(dict.fromkeys(side.key for side in sides if side.key.endswith(name)))


def diagnose(tried: Sequence[ProfileProblem]) -> str:
    """The message for a problem that has no feasible profile. It was `tried` with one guide, or two.

    The last guide is the same after any change, so its advice is sure to work. It is taken unless the
    first asks for far less.
    """
    inner, together = tried[-1], _relax(tried[-1], tried[-1].knots, None)
    assert together is not None  # a level road meets whatever cannot give
    for other in tried[:-1]:
        if (found := _relax(other, other.knots, None)) and found.total < _FAR_LESS * together.total:
            inner, together = other, found
    keys = list(dict.fromkeys(side.key for side, _, _ in together.pressing))
    # A change that does alone must touch every conflict, so only these keys are worth a try.
    options = [
        _change(alone, key)
        for key in keys
        if key != _CURVE_LENGTH and (alone := _relax(inner, inner.knots, [key])) and alone.amounts
    ]
    options = options[:_MOST_OPTIONS] + _shorter_curves(inner)
    heading = "Any one of these changes would do" if len(options) > 1 else "This change would do"
    if not options:
        options = [_change(together, key) for key in together.amounts]
        heading = "No one change would do, but these together would"
    changes = "".join(f"\n  - {option}" for option in options)
    if any(".max_grade" in key for key in keys):
        changes += "".join(f"\n{sentence}" for sentence in _with_structures(inner))
    chosen = ["which grades rise", "where any pitches go"] * (inner is not tried[-1])
    chosen += ["the structures"] * bool(inner.checkpoints.structures)
    if chosen:
        changes += (
            f"\nThat holds for hao's choice of {' and '.join(chosen)}. It chooses again after a change, so "
            "a further one may be needed."
        )
    return f"no profile meets {', '.join(keys)} at once. {heading}:{changes}"
