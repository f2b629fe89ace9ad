"""The name of each limit in words."""

import re

from hao_core.study.settings import Settings

_NAMES = {
    "corridor": "Room left to the corridor's edge",
    "route.area": "Room left to the edge of the area searched",
    "corridor.boxes": "Room left in the intersection points' boxes",
    "no_go": "Room left to the no-go areas",
    "legs": "Room left between the legs of the road",
    "locks": "Move of the locked curves",
    "keep[]": "Move of kept range {}",
    "transitions": "Shortest transition curve",
    "pass_through[].within": "Distance from the place to pass {}",
    "control_points[].elevation": "Elevation at control point {}",
    "control_points[].min_elevation": "Lowest elevation at control point {}",
    "control_points[].max_elevation": "Highest elevation at control point {}",
    "ends.start_elevation": "Elevation at the start",
    "ends.end_elevation": "Elevation at the end",
    "ends.start_grade": "Grade at the start",
    "ends.end_grade": "Grade at the end",
    "ends.start_bearing": "Bearing at the start",
    "ends.end_bearing": "Bearing at the end",
    "standards.min_radius": "Least radius",
    "standards.min_tangent": "Shortest straight between curves",
    "standards.min_arc": "Shortest arc",
    "standards.max_curves": "Most curves",
    "standards.max_grade": "Steepest grade",
    "standards.max_grade_up": "Steepest grade uphill",
    "standards.max_grade_down": "Steepest grade downhill",
    "standards.min_grade": "Least grade, for drainage",
    "standards.min_k_crest": "Least K of a crest",
    "standards.min_k_sag": "Least K of a sag",
    "standards.min_vertical_curve": "Shortest vertical curve",
    "standards.max_cut_depth": "Deepest cut",
    "standards.max_fill_height": "Highest fill",
    "standards.sight_distance": "Stopping sight distance",
    "standards.superelevation": "Greatest superelevation",
    "superelevation.runoff": "Room left for runoff between reverse curves",
    "switchbacks.radius": "Least radius of a switchback",
    "switchbacks.max_grade": "Steepest grade in a switchback",
    "pitches.sustained_grade": "Steepest sustained grade",
    "pitches.sustained_grade_up": "Steepest sustained grade uphill",
    "pitches.sustained_grade_down": "Steepest sustained grade downhill",
    "pitches.max_length": "Longest pitch",
    "bridges": "Least height of a bridge above the ground",
    "bridges.min_length": "Shortest bridge",
    "tunnels.min_length": "Shortest tunnel",
    "tunnels.min_cover": "Least cover over a tunnel",
    "tunnels.max_grade": "Steepest grade in a tunnel",
    "culverts.min_cover": "Least cover over a culvert",
    "structure_zones": "Required structures that are missing, or forbidden ones",
    "sidecast.max_cross_slope": "Steepest ground under fill",
    "good_alignment.broken_back_curves": "Broken-back curves",
    "good_alignment.compound_curves": "Compound curves of very different radii",
    "good_alignment.short_curves": "Short curves at small deflections",
    "good_alignment.hidden_curves": "Sharp curves hidden behind a crest",
    "good_alignment.curves_in_sags": "Sharp curves at the bottom of a sag",
}


def in_words(key: str, settings: Settings) -> str:
    """A key that is not known here, such as that of a contributor's own constraint, stays as it is."""
    if in_zone := re.fullmatch(r"(max_\w+) of \S+ (in zone .*)", key, re.DOTALL):
        return f"{_NAMES['standards.' + in_zone[1]]}, {in_zone[2]}"
    if key.startswith("the clearance"):
        return "C" + key.removeprefix("the c")
    listed = re.fullmatch(r"(.*)\[(\d+)\](.*)", key)
    if listed is None:
        return _NAMES.get(key, key)
    table, number, rest = listed.groups()
    if table == "standards.ranges":
        return f"{in_words('standards' + rest, settings)}, in range {number}"
    if (words := _NAMES.get(f"{table}[]{rest}")) is None:
        return key
    name = getattr(getattr(settings, table)[int(number) - 1], "name", None)
    return words.format(number if name is None else f'"{name}"')
