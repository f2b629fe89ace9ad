"""What changed between two runs of a study, and how the cost and the line moved, in plain words."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import runs
from hao_core.results.design import Design
from warehouse.common.units import Units
from warehouse.store.problems import load_definition
from warehouse.store.runs import Change, Run
from warehouse.store.workspace import DamagedFileError, Workspace

_MOST_STRETCHES = 4
_STILL = 0.005  # m
_SITE = {
    "no_go": "no-go areas",
    "land": "land prices",
    "crossings": "lines to cross",
    "streams": "streams",
    "zones": "zones",
    "bridge_areas": "areas that require a bridge",
    "no_bridge_areas": "areas that forbid a bridge",
    "tunnel_areas": "areas that require a tunnel",
    "no_tunnel_areas": "areas that forbid a tunnel",
}


def _flat(value: Any, key: str = "") -> dict[str, Any]:
    if isinstance(value, dict) and (value or not key):  # an empty table can switch a feature on
        parts = {f"{key}.{name}".lstrip("."): inner for name, inner in value.items()}
    elif isinstance(value, list):
        parts = {f"{key}[{number}]": inner for number, inner in enumerate(value, 1)}
    else:
        return {key: value}
    return {name: leaf for part, inner in parts.items() for name, leaf in _flat(inner, part).items()}


def _shown(value: Any) -> str:
    if value is None:
        return "its default"
    if value == {}:
        return "on"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _differences(old: Any, new: Any, remark: str = "") -> Iterator[str]:
    before, after = _flat(old), _flat(new)
    for key in sorted(before.keys() | after.keys()):
        is_filled_in = any(other.startswith(f"{key}.") for other in (*before, *after))
        if before.get(key) != after.get(key) and not is_filled_in:
            yield f"{key} went from {_shown(before.get(key))} to {_shown(after.get(key))}{remark}"


def _ground(workspace: Workspace, old: Run, new: Run) -> str | None:
    """Where the two differ on the station lines, if they share those."""
    before, after = (workspace.read("stations", run.source.problem) for run in (old, new))
    if not all(before[name].equals(after[name]) for name in ("left_x", "left_y", "right_x", "right_y")):
        return None
    was, now = (np.array(table["ground"].to_pylist(), float) for table in (before, after))
    differs = ~np.isclose(was, now, rtol=0, atol=1e-6, equal_nan=True)
    if not differs.any():
        return None
    frame, units = new.source.frame, Units.of(new.source.frame)
    stations = [units.station(frame.shown_station(distance)) for distance in after["station"].to_pylist()]
    stretches = runs(np.any(differs, axis=1))
    if len(stretches) > _MOST_STRETCHES:
        stretches = [(stretches[0][0], stretches[-1][1])]
    where = " and ".join(f"from station {stations[first]} to {stations[last]}" for first, last in stretches)
    most = units.length(float(np.nan_to_num(np.abs(now - was)).max()))
    return f"the ground changed {where}" + (f", by up to {most:.2f} {units.length_label}" if most else "")


def _surveys(run: Run) -> list[str | None]:
    return [file.sha256 for file in run.source.inputs if file.role.startswith(("terrain", "materials"))]


def _problem_causes(workspace: Workspace, old: Run, new: Run) -> Iterator[str]:
    before, after = (load_definition(workspace, run.source.problem) for run in (old, new))
    remark = "" if new.source.frame.report_units == "metric" else " (in metric units)"
    causes = list(_differences(before["settings"], after["settings"], remark))
    if is_route := "route" in before or "route" in after:
        if before.get("route", {}).get("end_line") != after.get("route", {}).get("end_line"):
            causes.append("the road to end on changed")
        if before["region"] != after["region"] and not causes:
            causes.append("the area that is searched changed")
    elif (before["baseline"], before["given"]) != (after["baseline"], after["given"]):
        causes.append("the baseline changed")
    elif before["region"] != after["region"]:
        causes.append("the corridor's outline changed")
    # Another reach takes in other ground, though the survey is the same.
    resurveyed = not causes or _surveys(old) != _surveys(new)
    if before["terrain"] != after["terrain"]:
        if not is_route and (where := _ground(workspace, old, new)):
            causes.append(where)
        elif resurveyed:
            causes.append("the ground data within reach of the corridor changed")
    if before["surfaces"] != after["surfaces"] and resurveyed:
        causes.append("the surface of a material changed")
    for kind, words in _SITE.items():
        if before["site"].get(kind) != after["site"].get(kind):
            causes.append(f"the {words} within reach changed")
    yield from causes


def _causes(workspace: Workspace, old: Run, new: Run) -> Iterator[str]:
    if old.source.problem != new.source.problem:
        try:
            yield from _problem_causes(workspace, old, new)
        except DamagedFileError:
            yield "the ground or the settings changed"
    asked = [
        {"method": run.method, "seed": run.seed, "the time limit": run.time_limit}
        | {"search": run.source.search.model_dump(mode="json")}
        for run in (old, new)
    ]
    yield from _differences(asked[0], asked[1])
    if old.source.drawn_profile != new.source.drawn_profile:
        yield "the profile as drawn changed"
    if old.model != new.model:
        yield "hao itself changed"
    if old.key == new.key and old.earlier != new.earlier:
        yield f"the search started {'from earlier designs' if new.earlier else 'afresh'}"


def _moved(old: Design, new: Design) -> tuple[float, float]:
    """The furthest that the new centreline is from the old, and its own station there."""
    if old.horizontal == new.horizontal:
        return 0.0, 0.0
    stations = np.linspace(0, new.plan.length, int(new.plan.length) + 2)
    points = shapely.points(new.plan.centreline.at(stations)[:, :2])
    distances = shapely.distance(shapely.LineString(old.plan.centreline.polyline(0.002)), points)
    return float(distances.max()), float(stations[distances.argmax()])


def change_between(workspace: Workspace, old: Run, new: Run) -> Change:
    before, after = (run.result.optimized or run.result.baseline for run in (old, new))
    assert before is not None and after is not None  # a run with no design is not stored
    causes, units = tuple(_causes(workspace, old, new)), Units.of(new.source.frame)
    moved, station = _moved(before, after)
    if causes:
        sentences = [f"Since run {old.id}, {'; '.join(causes)}."]
    elif _surveys(old) != _surveys(new):
        sentences = [f"Since run {old.id}, the survey changed, but not within reach of the corridor."]
    else:
        sentences = [f"Nothing that bears on the design has changed since run {old.id}."]
    if before == after:
        sentences.append("The design and its cost are the same.")
    else:
        share = f" ({after.cost / before.cost - 1:+z.1%})" if before.cost else ""
        where = f"{units.length(station):,.0f} {units.length_label} from its start"
        line = f"moved by up to {units.length(moved):,.2f} {units.length_label}, {where}"
        sentences.append(
            f"The cost went from {before.cost:,.0f} to {after.cost:,.0f}{share}, "
            f"and the line {line if moved > _STILL else 'did not move'}."
        )
    return Change(
        since=old.id, causes=causes, cost_before=before.cost, moved=moved, sentences=tuple(sentences)
    )
