"""Turns a draft into the text of a study and its map files. What the draft leaves alone stays as written."""

import re
import tomllib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import tomlkit
from pyproj import CRS

from hao_core.errors import InputError
from hao_core.geometry.soundness import check_sound
from warehouse.common.journal import Journal
from warehouse.common.units import Units
from warehouse.crs.converting import convert
from warehouse.crs.reference import unit_name
from warehouse.editing.draft import Draft, DraftArea, DraftPass, DraftPin, Entry, Spot
from warehouse.editing.opening import Original
from warehouse.ingest.inputs import Inputs, inputs_of
from warehouse.study_file.overrides import parse_assignment
from warehouse.study_file.schema import study_from
from warehouse.study_file.writing import key_comments

# Is given a kind of map file and its text, and returns the path for the study to name.
Keep = Callable[[str, str], str]
_One = TypeVar("_One", bound=Entry)
_STRING_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\r\n]*)''')
_SOURCE_KEYS = ("path", "name", "where", "crs", "units", "axis_order", "columns")
_ALONG_THE_OLD_LINE = ("profile", "from_station", "to_station", "reverse", "tolerance")


def _plain(value: float, digits: int = 3) -> float:
    rounded = round(value, digits)
    return int(rounded) if rounded.is_integer() else rounded


class _Rewriting:
    def __init__(self, original: Original, draft: Draft, keep: Keep) -> None:
        self._original, self._was, self._draft, self._keep = original, original.draft, draft, keep
        self._frame, self._units = original.frame, Units.of(original.frame)
        self.document: Any = tomlkit.parse(original.text)

    def _spot(self, x: float, y: float) -> dict[str, float]:
        return {"x": _plain(x / self._frame.plan_unit), "y": _plain(y / self._frame.plan_unit)}

    def _on_terrain(self, spot: Spot) -> dict[str, float]:
        grid = self._original.grid
        x, y = convert(np.array([spot]), self._original.work, grid)[0].tolist()
        return {name: _plain(value, 8 if grid.in_degrees else 3) for name, value in (("x", x), ("y", y))}

    def _length(self, metres: float) -> float:
        return _plain(self._units.length(metres))

    def _source(self, kind: str, headings: str, rows: Any) -> dict[str, Any]:
        lines = (",".join(f"{value / self._frame.plan_unit:.6f}" for value in row) for row in rows)
        source = {"path": self._keep(kind, "\n".join([headings, *lines, ""])), "axis_order": "xy"}
        if self._frame.crs:
            code = CRS(self._frame.crs).to_authority(min_confidence=100)
            source["crs"] = ":".join(code) if code else self._frame.crs
        return source | {"units": unit_name(self._frame.plan_unit)}

    def _list(
        self,
        holder: Any,
        key: str,
        was: Sequence[_One],
        now: Sequence[_One],
        keys: Callable[[_One], dict[str, Any]],
    ) -> None:
        """An entry keeps its other keys and its comments."""
        if was == now:
            return
        before = {one.entry: one for one in was}
        for one in now:
            if one.entry not in before:
                holder.setdefault(key, tomlkit.aot() if holder is self.document else tomlkit.array())
                holder[key].append(keys(one))
            elif one != before[one.entry]:
                row = holder[key][one.entry]
                for name in ("lon", "lat"):
                    row.pop(name, None)
                row.update(keys(one))
        gone = before.keys() - {one.entry for one in now}
        for entry in sorted((entry for entry in gone if entry is not None), reverse=True):
            del holder[key][entry]
        if not holder[key]:
            del holder[key]

    def _baseline(self) -> None:
        document, draft, rows = self.document, self._draft, np.array(self._draft.rows)
        if draft.rows != self._was.rows:
            check_sound(draft.plan)
            headings = ["x", "y", "radius", "spiral_in", "spiral_out"][: 5 if rows[:, 3:].any() else 3]
            source = self._source("baseline", ",".join(headings), rows[:, : len(headings)])
            if self._frame.start_station:
                source["start_station"] = self._length(self._frame.start_station)
            table = document.setdefault("baseline", tomlkit.table())
            for key in {*_SOURCE_KEYS, *_ALONG_THE_OLD_LINE} - set(source):
                table.pop(key, None)
            table.update(source)
        document.pop("route", None)
        if "corridor" not in document:
            document["corridor"] = {
                "half_width": self._length(4 * self._units.metres * document["road"]["width"] + 20)
            }
        locks, before = (
            [{"point": n, "hold": p.hold} for n, p in enumerate(one.points[1:-1], 1) if p.hold]
            for one in (draft, self._was)
        )
        if locks != before:
            document.pop("locks", None)
            document.update({"locks": locks} if locks else {})
        numbers = {point.entry: number for number, point in enumerate(draft.points[1:-1], 1)}
        boxes = document["corridor"].get("boxes", [])
        for index in reversed(range(len(boxes))):
            if boxes[index]["point"] not in numbers:
                del boxes[index]
            elif numbers[boxes[index]["point"]] != boxes[index]["point"]:
                boxes[index]["point"] = numbers[boxes[index]["point"]]

        def keys(place: DraftPass) -> dict[str, Any]:
            return self._spot(place.x, place.y) | {"within": self._length(place.within)}

        self._list(document, "pass_through", self._was.passes * self._was.has_baseline, draft.passes, keys)

    def _route(self) -> None:
        document, draft, was = self.document, self._draft, self._was
        if self._was.has_baseline:
            self._list(document, "pass_through", was.passes, (), dict)
            document.pop("baseline")
            document.pop("locks", None)
        document.pop("corridor", None)
        route = document.setdefault("route", tomlkit.table())
        for index, (key, spot) in enumerate(zip(("start", "end"), draft.ends, strict=False)):
            if (spot,) != was.ends[index : index + 1]:
                route[key] = tomlkit.inline_table()
                route[key].update(self._on_terrain(spot))
        if len(draft.ends) == 2:
            route.pop("end_on", None)

        def keys(place: DraftPass) -> dict[str, Any]:
            return self._on_terrain((place.x, place.y)) | {"within": self._length(place.within)}

        self._list(route, "via", was.passes * (not was.has_baseline), draft.passes, keys)

    def _settings(self) -> None:
        for key, text in self._draft.settings.items():
            table, name = key.split(".")
            if table == "corridor" and not self._draft.has_baseline:
                continue
            if text.strip():
                value = parse_assignment(f"{key}={text}")[1]
                self.document.setdefault(table, tomlkit.table())[name] = value
            elif name in self.document.get(table, {}):
                del self.document[table][name]
                if not self.document[table]:
                    del self.document[table]

    def apply(self) -> None:
        def pin(one: DraftPin) -> dict[str, Any]:
            return self._spot(one.x, one.y) | {"elevation": self._length(one.elevation)}

        def area(one: DraftArea) -> dict[str, Any]:
            label = {"label": f"area {self._draft.areas.index(one) + 1}"} if one.entry is None else {}
            return self._source("no-go", "x,y", [*one.corners, one.corners[0]]) | label

        if self._draft.has_baseline:
            self._baseline()
        elif self._draft.ends:
            self._route()
        else:
            raise InputError("there is no road yet. Place two ends, or draw a baseline.")
        self._list(self.document, "control_points", self._was.pins, self._draft.pins, pin)
        self._list(self.document, "no_go", self._was.areas, self._draft.areas, area)
        self._settings()


def _comments(text: str) -> list[str]:
    return [comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment]


def drafted_text(original: Original, draft: Draft, keep: Keep) -> str:
    rewriting = _Rewriting(original, draft, keep)
    rewriting.apply()
    text = tomlkit.dumps(rewriting.document)
    # tomlkit sets a new table right under the line before it.
    text = re.sub(
        r"(?<=[^\r\n]\n)\[\[?[a-z_]+]]?(?=\n)",
        lambda found: "\n" * (found[0] not in original.text) + found[0],
        text,
    )
    spared = {*_comments(text), *key_comments(Units.of(original.frame)).values()}
    if lost := [comment for comment in _comments(original.text) if comment not in spared]:
        text += "\n".join(["", "# These comments were on settings that have been removed:", *lost, ""])
    return text


def drafted_inputs(original: Original, text: str) -> Inputs:
    """What `hao run` would read, if the study had this text."""
    study = study_from({"name": original.path.stem} | tomllib.loads(text))
    inputs = inputs_of(original.path, study, Journal())
    if inputs.frame.crs and original.frame.crs and CRS(inputs.frame.crs) != CRS(original.frame.crs):
        raise InputError(
            "routes would be on the terrain's grid, which is not the baseline's. "
            "Run `hao edit` on the ground file."
        )
    return inputs
