"""From a study with a [route] to its problem. A large terrain is first read coarsely."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.routing.jobs import sketched_lines
from hao_core.routing.route_problem import RouteProblem, places_of, search_region, straight_line
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain
from hao_core.terrain.layered import Layered
from warehouse.common.journal import Journal, blaming
from warehouse.common.restating import restating
from warehouse.crs.converting import convert
from warehouse.ingest.reading import TERRAIN, Reading
from warehouse.ingest.site.features import read_site
from warehouse.ingest.site.shapes import placed, read_shapes
from warehouse.ingest.terrain.thinning import cells_within, thinned_within
from warehouse.study_file.errors import explain
from warehouse.study_file.sources import ShapeSource

MOST_CELLS = 16e6  # that are read whole
_ROOM = 2.5  # half widths of a corridor, by which a sketched line may move on the ground that is read finely


def ring_round(region: Region) -> Centreline:
    return Centreline.through(shapely.get_coordinates(region.envelope))


def _shapes(
    reading: Reading, paths: list[Path], source: ShapeSource, key: str, journal: Journal, *, polygons: bool
) -> Any:
    found = []
    for path in paths:
        shapes = read_shapes(path, source, key, journal, polygons=polygons, lines=not polygons)
        found += list(
            placed(shapes, path, source, key, reading.georeferencing, reading.surroundings, journal)
        )
    return shapely.union_all(found)


def _settings(reading: Reading) -> Settings:
    route, on_map = reading.study.route, reading.georeferencing
    assert route is not None and isinstance(on_map.drawn.shape, np.ndarray)
    spots = [
        {"x": x, "y": y} for x, y in convert(on_map.drawn.shape[:-1], on_map.reference, on_map.work).tolist()
    ]
    vias = [spot | {"within": via.within} for spot, via in zip(spots[1:], route.via, strict=False)]
    table = {
        "start": spots[0],
        "end": spots[-1] if route.end else None,
        "via": vias,
        "options": route.options,
    }
    try:
        return reading.study.settings(route=table)
    except ValidationError as error:
        raise InputError(explain(error, Settings)) from error


def _region(reading: Reading, settings: Settings, end_line: Any, extent: Region) -> Region:
    places = places_of(settings, end_line)
    spots = straight_line(places)
    near = reading.ground(TERRAIN, shapely.MultiPoint(spots).buffer(settings.road.width), Journal())
    levels = np.zeros(1) if near is None else near.elevation(*spots.T.copy())
    climb = float(np.nan_to_num(np.fmax.reduce(levels) - np.fmin.reduce(levels)))
    return search_region(settings, places, climb).intersection(extent)


def route_problem(
    study_path: Path, reading: Reading, files: dict[str, list[Path]], journal: Journal, sketches: bool
) -> RouteProblem:
    """Without `sketches`, a large terrain stays coarse, and the problem is only fit to be looked at."""
    study, work = reading.study, reading.georeferencing.work
    route, extent, end_line = study.route, reading.extent.buffer(1.0, join_style="mitre"), None
    assert route is not None
    reading.surroundings = ring_round(extent)
    if route.end_on:
        roads = _shapes(reading, files["route.end_on"], route.end_on, "route.end_on", journal, polygons=False)
        if (end_line := roads.intersection(extent)).is_empty:
            raise InputError(f"{files['route.end_on'][0]}: has no road on the terrain. Check route.end_on.")
    with blaming(study_path):
        settings = _settings(reading)
    if route.area:
        region = _shapes(
            reading, files["route.area"], route.area, "route.area", journal, polygons=True
        ).intersection(extent)
        if region.is_empty:
            raise InputError(f"{files['route.area'][0]}: has no polygon on the terrain. Check route.area.")
    else:
        region = _region(reading, settings, end_line, extent)
    margin = 1.03 * settings.road.widest_reach + 1
    groups = {m.name: f"materials.{m.name}.surface" for m in study.materials if m.surface}
    reach = region.buffer(margin, quad_segs=4)
    site = read_site(reading, files, reach, journal)

    def problem_on(grounds: dict[str, Terrain | None], **more: Any) -> RouteProblem:
        found = {group: ground for group, ground in grounds.items() if ground is not None}
        for group in grounds.keys() - found.keys():
            raise InputError(f"{study_path}: {group} has no ground around the route. Check {group}.path.")
        surfaces = {name: found[group] for name, group in groups.items()}
        with blaming(study_path):
            return RouteProblem(
                found[TERRAIN], settings, surfaces=surfaces, site=site, end_line=end_line, **more
            )

    every = (TERRAIN, *groups.values())
    if sum(cells_within(reading.placed(group), work, reach) for group in every) <= MOST_CELLS:
        return problem_on({group: reading.ground(group, reach) for group in every}, region=region)
    ends = shapely.MultiPoint(straight_line(places_of(settings, end_line))).buffer(margin)
    coarse = {
        group: thinned_within(reading.placed(group), work, reach, MOST_CELLS / 4, journal) for group in every
    }

    def with_detail(within: Region) -> dict[str, Terrain | None]:
        return {
            group: Layered([coarse[group], *filter(None, [reading.ground(group, within, Journal())])])
            for group in every
        }

    rough = problem_on(with_detail(ends), region=region)
    if not sketches:
        return rough
    journal.working("Sketching routes", 0.0)
    with restating(reading.frame()):
        lines = tuple(line for group in sketched_lines(rough) for line in group)
    near = shapely.union_all(
        [
            shapely.LineString(line.plan.centreline.polyline(1.0)).buffer(
                _ROOM * rough.half_width, quad_segs=4
            )
            for line in lines
        ]
    )
    journal.note(
        "The terrain is large, so routes were sketched on a thinned copy, and it was read in full along them."
    )
    near = near.simplify(1.0).intersection(region)
    return problem_on(with_detail(near.buffer(margin, quad_segs=4)), region=near, lines=lines)
