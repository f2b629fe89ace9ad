"""The flow model on random volumes, against a plain LP with a variable for every pair and time step."""

from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from hao_core.constraints.profile.standards import Checkpoints
from hao_core.finishing.billing.haul_plan import haul_plan
from hao_core.geometry.spline import Knots
from hao_core.haul.prices import Prices
from hao_core.sections.areas import CUT, FILL
from hao_core.vertical.linear.allocation import allocate, best_choices
from hao_core.vertical.profile_problem import ProfileProblem
from tests.roads import problem_on

CELLS, STEP = 10, 20.0
CENTRES = (np.arange(CELLS) + 0.5) * STEP


@dataclass
class Case:
    inner: ProfileProblem
    volumes: np.ndarray

    @property
    def settings(self):
        return self.inner.problem.settings

    @property
    def access(self):
        return [place.station for place in self.settings.access_roads] or [0, CELLS * STEP]


def random_case(seed, blocks, plain=False):
    random = np.random.default_rng(seed)

    def pit(name):
        return {
            "name": name,
            "station": random.integers(CELLS) * STEP + 1.0,
            "dead_haul": random.uniform(0, 50),
            "price": random.uniform(0, 2),
            "capacity": random.uniform(20, 200),
            "opening_cost": random.choice([0, 150.0]),
        }

    free = random.permutation(CELLS)
    tables = {
        "costs": {"haul": None, "borrow": 6.0, "waste": 5.0},
        "haul_classes": [{"name": "dozer", "haul": 0.05}, {"name": "truck", "loading": 1.5, "haul": 0.01}],
        "materials": [
            {"name": "clay", "fill_factor": 0.85, "fit_for_fill": bool(seed % 3)},
            {"name": "rock", "depth": 2, "fill_factor": 1.3},
        ],
        "borrow_pits": [pit("quarry") | {"station": free[-1] * STEP + 1.0}],
        "waste_pits": [pit("tip") | {"station": free[-2] * STEP + 1.0}],
        "blocks": [
            {"name": f"block {k}", "station": CENTRES[free[k]], "length": STEP} for k in range(blocks)
        ],
        "access_roads": [{"station": CENTRES[cell]} for cell in free[blocks : blocks + seed % 3]],
    }
    problem = problem_on(lambda x, y: 100, {"costs": {"haul": 0.07}} if plain else tables)
    volumes = np.zeros((CELLS, CUT + len(problem.strata)))
    for column in (FILL, *range(CUT, volumes.shape[1])):
        volumes[:, column] = random.uniform(0, 200 if column == FILL else 100, CELLS) * (
            random.random(CELLS) < 0.6
        )
    point_stations = problem.reference_points.on(problem.given)
    inner = ProfileProblem(
        problem, Prices.of(problem), point_stations, Knots.even(1), Checkpoints(*np.empty((3, 0))), 1
    )
    return Case(replace(inner, fixed_choices=best_choices(inner, volumes, 1)), volumes)


def can_move(case, order, step, start, end):
    """The rules in full. In `step`, from 0, the blocks order[step:] stand and order[step] is finished."""
    at = [block.station for block in case.settings.blocks]
    standing, done = [at[k] for k in order[step:]], [at[k] for k in order[:step]]
    low, high = sorted((start, end))
    if start in done or end in done or any(low < block < high for block in standing):
        return False

    def has_access(inside):
        left = max([block for block in standing if block < inside], default=-np.inf)
        right = min([block for block in standing if block > inside], default=np.inf)
        return any(left < access < right for access in case.access)

    return has_access((low + high) / 2) if low < high else has_access(low - 0.1) or has_access(low + 0.1)


def all_pairs_cost(case, order, opened):
    settings, strata = case.settings, case.inner.problem.strata
    classes = [(way.loading, way.haul) for way in settings.haul_classes] or [(0, settings.costs.haul)]
    columns = []  # cost, then what it adds to each row

    def add(start, end, dead_haul, price, rows):
        if any(can_move(case, order, step, start, end) for step in range(len(order) + 1)):
            haul = 0 if dead_haul is None else min(a + b * (abs(end - start) + dead_haul) for a, b in classes)
            columns.append((price + haul, rows))

    for i, here in enumerate(CENTRES):
        add(here, here, None, settings.costs.borrow, {("fill", i): 1})
        for pit in settings.borrow_pits:
            add(pit.station, here, pit.dead_haul, pit.price, {("fill", i): 1, pit.name: 1})
        for m, stratum in enumerate(strata):
            add(here, here, None, settings.costs.waste, {(m, i): 1})
            for pit in settings.waste_pits:
                add(here, pit.station, pit.dead_haul, pit.price, {(m, i): 1, pit.name: stratum.fill_factor})
            for j, there in enumerate(CENTRES if stratum.fit_for_fill else []):
                add(here, there, 0, 0, {(m, i): 1, ("fill", j): stratum.fill_factor})

    def matrix(rows):
        return np.array([[entries.get(row, 0) for _, entries in columns] for row in rows]).reshape(
            -1, len(columns)
        )

    needs = {("fill", i): case.volumes[i, FILL] for i in range(CELLS)}
    needs |= {(m, i): case.volumes[i, CUT + m] for m in range(len(strata)) for i in range(CELLS)}
    pits = settings.borrow_pits + settings.waste_pits
    room = [pit.capacity * is_open for pit, is_open in zip(pits, opened, strict=True)]
    best = linprog(
        [cost for cost, _ in columns],
        matrix([p.name for p in pits]),
        room,
        matrix(needs),
        list(needs.values()),
    )
    opening = sum(pit.opening_cost * is_open for pit, is_open in zip(pits, opened, strict=True))
    return best.fun + opening if best.success else np.inf


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("blocks", "plain"), [(0, True), (0, False), (1, False), (3, False)])
def test_the_cost_is_that_of_the_best_order_and_pits_by_brute_force(seed, blocks, plain):
    case = random_case(seed, blocks, plain)
    choices = product(permutations(range(blocks)), product([0, 1], repeat=0 if plain else 2))
    expected = min(all_pairs_cost(case, order, opened) for order, opened in choices)
    assert allocate(case.inner, case.volumes, 1).cost == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_material_is_conserved_capacities_hold_and_no_standing_block_is_crossed(seed):
    case = random_case(seed, blocks=3)
    allocation = allocate(case.inner, case.volumes, 1)
    plan, order = haul_plan(case.inner, allocation), allocation.choices.clearing_order
    factors = {"clay": 0.85, "rock": 1.3, "borrow": 1.0}

    for m, name in enumerate(("clay", "rock")):
        assert sum(move.volume for move in plan if move.material == name) == pytest.approx(
            case.volumes[:, CUT + m].sum()
        )
    placed = [move for move in plan if move.destination.kind in ("road", "block")]
    assert sum(move.volume * factors[move.material] for move in placed) == pytest.approx(
        case.volumes[:, FILL].sum()
    )
    assert seed % 3 or all(move.material != "clay" for move in placed)

    for pit in case.settings.borrow_pits + case.settings.waste_pits:
        used = [move for move in plan if pit.name in (move.origin.name, move.destination.name)]
        assert sum(move.volume * factors[move.material] for move in used) <= pit.capacity + 1e-6

    for move in plan:
        sites = (move.origin, move.destination)
        # A row can gather several cells, so its furthest ends are tried.
        ends = [
            (s.from_station,) if "pit" in s.kind else (s.from_station + 10, s.to_station - 10) for s in sites
        ]
        for start, end in (
            zip(*ends, strict=True) if "off site" in (s.kind for s in sites) else product(*ends)
        ):
            if any(site.kind == "block" for site in sites):
                assert can_move(case, order, move.time_step - 1, round(start, 3), round(end, 3))
            else:
                assert move.time_step == 4
