"""What a GPS logger adds to a track is left out, and what is road stays."""

import numpy as np
import pytest
import shapely
from pyproj import Transformer
from scipy.signal import lfilter

from tests.warehouse.sites import LENGTH, ORIGIN, UTM, assert_road, road_points, said, table
from warehouse.crs.reference import Reference
from warehouse.lines.tracks import cleaned_track

ROAD = shapely.LineString(road_points(1.0))
SEEDS = range(12)


def walk(step=4.0, jitter=0.0, seed=0, line=ROAD):
    along = np.linspace(0, line.length, round(line.length / step) + 1)
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
    return points + np.random.default_rng(seed).normal(0, jitter, points.shape)


def degrees(points):
    return np.column_stack(Transformer.from_crs(UTM, 4326, always_xy=True).transform(*points.T))


def gpx(*segments):
    fixes = [table(part, pattern='<trkpt lon="{:.9f}" lat="{:.9f}"/>') for part in segments]
    return f"<gpx><trk><trkseg>{'</trkseg><trkseg>'.join(fixes)}</trkseg></trk></gpx>"


def cleaned(points):
    return cleaned_track("track", points, Reference(unit=1.0))


WRITERS = {
    "road.gpx": gpx,
    "road.csv": lambda fixes: table(fixes, "lon,lat", "{:.9f},{:.9f}"),
    "road.geojson": lambda fixes: shapely.to_geojson(shapely.LineString(fixes)),
    "road.kml": lambda fixes: (
        "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>"
    ).format(table(fixes, pattern="{},{}")),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("places", [[40], [0], [165], [0] * 30, [20, 20, 20, 90]], ids=str)
def test_fixes_at_zero_are_left_out(site, name, places):
    fixes = np.insert(degrees(walk(2.0)), places, 0.0, axis=0)
    inputs = site.read(baseline=site.write(name, WRITERS[name](fixes)))
    assert_road(inputs, 0.05)
    assert said(inputs, "no signal")


def test_a_road_on_a_local_grid_may_start_at_zero():
    points = walk() - walk()[0]
    assert np.array_equal(cleaned(points)[0], points)


@pytest.mark.parametrize("away", [20, 60, 400, 30_000])
@pytest.mark.parametrize("count", [1, 2, 4])
def test_stray_fixes_are_left_out_wherever_they_are(away, count):
    for seed in SEEDS:
        rng, true = np.random.default_rng(seed), walk(4.0, 0.7, seed)
        first = [1, len(true) - count - 1, *rng.integers(2, len(true) - 6, 10)][seed]
        ahead = true[first + count] - true[first - 1]
        track = true.copy()
        track[first : first + count] += away * np.array([-ahead[1], ahead[0]]) / np.hypot(*ahead)
        kept, notes = cleaned(track)
        assert np.array_equal(kept, np.delete(true, range(first, first + count), axis=0)), (seed, first)
        assert f" {first + 1} " in notes[0]


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("leap", [(0, 60), (40, -300), (9000, 9000)])
def test_a_stray_first_or_last_fix_is_left_out(end, leap):
    track = walk(4.0, 0.7)
    track[end] += leap[::-1] if end else leap
    assert np.array_equal(cleaned(track)[0], np.delete(track, end, axis=0))


@pytest.mark.parametrize("drift", ["scatter", "wander", "slow"])
@pytest.mark.parametrize("count", [20, 60, 400])
def test_a_standstill_adds_no_length(drift, count):
    for seed in SEEDS:
        rng, true = np.random.default_rng(seed), walk(4.0, 0.7, seed)
        stop = rng.integers(8, len(true) - 8)
        moves = rng.normal(0, 1, (count, 2))
        if drift == "slow":
            moves = lfilter([0.25], [1, -0.8], moves, axis=0)
        offsets = 3 * moves if drift == "scatter" else np.cumsum(moves, axis=0) * 8 / np.sqrt(count)
        kept, notes = cleaned(np.insert(true, stop + 1, true[stop] + offsets, axis=0))
        assert shapely.distance(ROAD, shapely.points(kept)).max() < 4, seed
        assert shapely.LineString(kept).length == pytest.approx(shapely.LineString(true).length, abs=6), seed
        assert "stands still" in notes[-1]


@pytest.mark.parametrize("end", ["first", "last"])
def test_a_standstill_at_an_end_does_not_move_it(end):
    for seed in SEEDS:
        true = walk(4.0, 0.3, seed)
        track = np.vstack([true[0] + np.random.default_rng(seed + 99).normal(0, 3, (50, 2)), true])
        kept = cleaned(track)[0] if end == "first" else cleaned(track[::-1])[0][::-1]
        assert np.hypot(*(kept[0] - true[0])) < 4.5, seed
        assert shapely.LineString(kept).length == pytest.approx(LENGTH, abs=8), seed


@pytest.mark.parametrize(
    "parts",
    [[(0, 40), (0, 100), (0, None)], [(0, 80), (60, 120), (110, None)], [(0, None), (0, None)]],
    ids=str,
)
def test_segments_that_repeat_are_used_once(site, parts):
    fixes = degrees(walk(2.0))
    inputs = site.read(baseline=site.write("road.gpx", gpx(*(fixes[a:b] for a, b in parts))))
    assert_road(inputs, 0.05)
    assert said(inputs, "same stretch again")


def switchbacks(radius, leg):
    turn = np.linspace(-np.pi / 2, np.pi / 2, 30)
    bend = np.c_[leg + radius * np.cos(turn), radius + radius * np.sin(turn)]
    bends = [
        (bend if n % 2 == 0 else bend * [-1, 1] + [leg, 0]) + np.array([0, 2 * radius * n]) for n in range(6)
    ]
    return shapely.LineString(ORIGIN + np.vstack([[0, 0], *bends, [leg, 12 * radius]]))


@pytest.mark.parametrize("radius", [4, 8, 15])
@pytest.mark.parametrize(("step", "jitter"), [(1, 0), (1, 0.3), (4, 0.7), (10, 1), (25, 1), (50, 0)])
def test_hairpins_are_kept(radius, step, jitter):
    for seed in SEEDS:
        track = walk(step, jitter, seed, switchbacks(radius, 40 + 11 * seed))
        assert cleaned(track)[1] == (), seed


def test_a_line_drawn_with_few_vertices_is_kept():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        headings, legs = np.cumsum(rng.uniform(-1.6, 1.6, 30)), rng.uniform(5, 40, 30) ** rng.uniform(1, 1.5)
        points = ORIGIN + np.cumsum(legs[:, None] * np.c_[np.cos(headings), np.sin(headings)], axis=0)
        assert cleaned(points)[1] == (), seed


@pytest.mark.parametrize("apart", [8, 16, 24])
@pytest.mark.parametrize(("step", "jitter"), [(1, 0), (1.4, 0.3), (4, 0), (4, 0.7), (10, 1)])
def test_a_zigzag_of_two_sharp_bends_is_kept(apart, step, jitter):
    for seed in SEEDS:
        back = 30 + 4 * seed
        corners = np.array([[0, 0], [200, 0], [200 - back, apart], [400, 1.5 * apart]])
        assert cleaned(walk(step, jitter, seed, shapely.LineString(ORIGIN + corners)))[1] == (), seed
