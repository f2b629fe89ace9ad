"""The formulas of the standards, against published tables and worked values."""

import numpy as np
import pytest

from hao_core.standards.design_speed import TABLES
from hao_core.standards.sight import crest_factor, stopping_distance
from hao_core.standards.superelevation import rate_for, runoff_per_rate
from hao_core.standards.vehicles import Vehicle
from tests.roads import TRAFFIC, settings

FOOT, MILE = 0.3048, 1.609344


def test_stopping_distances():
    assert stopping_distance(80, "metric") == 130
    assert stopping_distance(80, "metric", 6) == pytest.approx(143.5, abs=0.05)
    assert stopping_distance(50 * MILE, "us") / FOOT == pytest.approx(425)
    assert stopping_distance(50 * MILE, "us", 6) / FOOT == pytest.approx(473, abs=0.5)


@pytest.mark.parametrize("system", TABLES)
def test_each_tabled_distance_is_the_formulas_rounded_up_and_gives_the_tabled_k(system):
    table = TABLES[system]
    for speed, distance, k in zip(table.speeds, table.stopping, table.k_crest, strict=True):
        exact = stopping_distance(speed * table.kilometres, system, 1e-9) / table.metres
        assert -0.5 < distance - exact < 6.5
        assert k == pytest.approx(distance**2 * table.metres / crest_factor(1.08, 0.6) + 0.5, abs=0.6)


@pytest.mark.parametrize(
    ("speed", "radius", "system", "rate"),
    [
        (80, 469, "metric", 6.0),
        (80, 1150, "metric", 3.0),
        (50 * MILE, 1560 * FOOT, "us", 6.0),
        (80, 200, "metric", 8.0),
    ],
)
def test_rates_of_superelevation_are_the_published_ones(speed, radius, system, rate):
    assert 100 * rate_for(np.array([radius]), speed, 0.08, system)[0] == pytest.approx(rate, abs=0.05)


def test_runoff_lengths():
    assert 0.06 * runoff_per_rate(3.6, 1, 80, "metric") == pytest.approx(43.2)
    assert 0.06 * runoff_per_rate(7.2, 2, 80, "metric") == pytest.approx(0.75 * 86.4)


def test_a_loaded_truck_burns_and_slows_as_its_forces_say():
    truck = Vehicle(44_000, 1e6, 6, 0.02, 40 / 3.6, 0.29)
    grades = np.array([0, 0.06, -0.06])
    assert 1000 * truck.litres(grades, truck.speeds(grades, 0 * grades)) == pytest.approx(
        [0.67, 2.58, 0], abs=0.005
    )
    assert truck.speeds(np.zeros(1), np.array([1 / 20])) == pytest.approx((9.81 * 20 * 0.29) ** 0.5)
    weak = Vehicle(44_000, 200_000, 0, 0.02, 40 / 3.6, 0.29)
    assert weak.speeds(np.array([0.08]), np.zeros(1)) == pytest.approx(200_000 / (44_000 * 9.81 * 0.1))


def test_present_value():
    assert settings(traffic=TRAFFIC).traffic.present_value == pytest.approx(13.59, abs=0.005)
    assert settings(traffic=TRAFFIC | {"discount_rate": 0}).traffic.present_value == 20
