import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import fresnel

from hao_core import InputError, Plan
from hao_core.geometry.centreline import advance
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.soundness import check_sound


@st.composite
def plans(draw, spirals=False):
    """Built tangent by tangent, with straight-through points, hairpins and backward bends."""
    turn = st.floats(0.5, 3.0) | st.floats(-3.0, -0.5) if spirals else st.just(0.0) | st.floats(-3.0, 3.0)
    curves = draw(st.lists(st.tuples(turn, st.floats(30, 200), st.floats(0, 100)), min_size=1, max_size=6))
    heading, last = draw(st.floats(-math.pi, math.pi)), draw(st.floats(1, 100))
    points, behind, room = [np.array([500_000.0, 6_000_000.0])], 1.0, 40.0 * spirals
    for turn, radius, tangent in [*curves, (0.0, 1.0, last)]:
        setback = radius * math.tan(abs(turn) / 2) + room
        points.append(
            points[-1] + (behind + tangent + setback + 1) * np.array([math.cos(heading), math.sin(heading)])
        )
        heading, behind = heading + turn, setback
    lengths = [(draw(st.floats(1, 14)), draw(st.floats(1, 14))) for _ in curves] if spirals else None
    length = (
        last + 1 + len(curves) + 1 + sum(abs(turn) * radius + tangent for turn, radius, tangent in curves)
    )
    return Plan(points, [radius for _, radius, _ in curves], lengths), length


@given(plans())
def test_length_is_the_sum_of_what_the_plan_was_built_from(built):
    plan, length = built
    assert plan.length == pytest.approx(length, abs=1e-4)


@given(plans() | plans(spirals=True))
def test_pieces_join_without_gap_or_kink_and_end_at_the_end(built):
    plan, _ = built
    pieces = plan.centreline.pieces
    ends = np.array([advance(piece, piece[5]) for piece in pieces])
    np.testing.assert_allclose(ends[:-1, :3], pieces[1:, :3], rtol=0, atol=1e-5)
    np.testing.assert_allclose(ends[-1, :2], plan.points[-1], rtol=0, atol=1e-5)


@given(plans())
def test_an_arc_passes_its_point_at_the_external_distance(built):
    plan, _ = built
    for index, piece in enumerate(plan.centreline.pieces[2::4]):
        external = plan.radii[index] * (1 / math.cos(plan.turns[index] / 2) - 1)
        assert math.dist(advance(piece, piece[5] / 2)[:2], plan.points[index + 1]) == pytest.approx(
            external, abs=1e-4
        )


@given(plans(), st.floats(-300, 300), st.floats(-300, 300))
def test_the_nearest_station_is_as_near_as_shapely_finds(built, east, north):
    plan, _ = built
    point = plan.points[1] + (east, north)
    found = plan.centreline.at(nearest_stations(plan.centreline, point[None]))[0, :2]
    nearest = shapely.LineString(plan.centreline.polyline()).distance(shapely.Point(point))
    # Two stretches can be all but equally near, and the scan is 4 m apart.
    assert nearest - 0.01 <= math.dist(found, point) <= math.hypot(nearest, 2) + 0.01


def test_a_clothoid_follows_the_fresnel_integrals():
    radius, length = 80.0, 120.0
    scale = math.sqrt(math.pi * radius * length)
    sine, cosine = fresnel(length / scale)
    pose = advance(np.array([0, 0, 0, 0, 1 / (radius * length), length]), length)
    assert pose == pytest.approx((scale * cosine, scale * sine, length / (2 * radius), 1 / radius))


def test_a_right_angle_loses_the_corner_that_its_arc_cuts():
    plan = Plan([(0, 0), (100, 0), (100, 100)], [40])
    assert plan.length == pytest.approx(120 + 20 * math.pi)
    # Length is 200 - (2 - pi / 2) r.
    assert PlanJacobian(plan).length[2] == pytest.approx(math.pi / 2 - 2, rel=1e-4)


@pytest.mark.parametrize(
    ("points", "radii", "message"),
    [
        (
            [(0, 0), (100, 0), (100, 50), (0, 50)],
            [30, 30],
            r"curve 1 \(radius 30\) and curve 2 .* overlap by 10.00",
        ),
        ([(0, 0), (100, 0), (100, 20)], [30], "curve 1 .* runs past the end by 10.00"),
        ([(0, 0), (100, 0), (100, 0), (200, 9)], [30, 30], "twice in a row"),
        ([(0, 0), (100, 0), (100, 90)], [0], "curve 1 has radius 0"),
        ([(0, 0), (np.nan, 0)], [], "not a number"),
    ],
)
def test_a_plan_that_is_no_road_is_refused(points, radii, message):
    with pytest.raises(InputError, match=message):
        check_sound(Plan(points, radii))
