"""A design's footprint by brute force, from its published points. It shares no code with hao's sections."""

import numpy as np
import shapely


def footprint_on(problem, design, widening=lambda stations: np.zeros((len(stations), 2))):
    """For one material and no ditch. Each slope is followed in steps of 2 cm until it meets the ground."""
    road, stations = problem.settings.road, np.linspace(0, design.length, 4 * int(design.length))
    x, y, heading, _ = design.plan.centreline.at(stations).T[..., None]
    level, beyond, sides = design.elevation(stations)[:, None], np.arange(0, 30, 0.02), []
    for sign, extra in zip((1, -1), widening(stations).T, strict=True):
        offsets = sign * (road.width / 2 + extra[:, None] + beyond)
        east, north = x - offsets * np.sin(heading), y + offsets * np.cos(heading)
        above = problem.terrain.elevation(east, north) - level
        unmet = np.where(above[:, :1] > 0, above > beyond / road.cut_slope, -above > beyond / road.fill_slope)
        sides.append(np.stack([east, north], axis=2)[np.arange(len(stations)), unmet.argmin(axis=1)])
    left, right = sides
    strips = shapely.polygons(np.stack([left[:-1], left[1:], right[1:], right[:-1]], axis=1))
    return shapely.union_all(shapely.make_valid(strips))
