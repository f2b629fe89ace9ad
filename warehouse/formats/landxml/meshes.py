"""The points and faces of one surface, gathered as the file streams past."""

from pathlib import Path

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.errors import InputError
from warehouse.files import limits
from warehouse.files.xml_stream import Element


class Mesh:
    """A fault is kept until the surface is asked for, since it may be one that nobody wants."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._ids: list[Ints] = []
        self._points: list[Floats] = []
        self._faces: list[Ints] = []
        self._words: dict[str, int] = {}
        self._fault: InputError | None = None

    def _id(self, word: str) -> int:
        """Ids are whole numbers by the schema, but some programs use names."""
        return (
            int(word)
            if word.isdecimal() and len(word) < 18
            else self._words.setdefault(word, ~len(self._words))
        )

    def _refuse(self, element: Element, what: str) -> None:
        message = (
            f"{self._path}, line {element.sourceline}: {element.text!r:.60} is not {what}. Export it again."
        )
        self._fault = self._fault or InputError(message)

    def add_points(self, elements: list[Element]) -> None:
        rows = []
        for element in elements:
            try:
                north, east, height = map(float, (element.text or "").split())
            except ValueError:
                north = east = height = np.nan
            if not (abs(north) < limits.LARGEST_NUMBER and abs(east) < limits.LARGEST_NUMBER):
                self._refuse(element, "a northing, an easting and an elevation")
            rows.append((east, north, height))
        self._points.append(np.array(rows))
        self._ids.append(
            np.array([self._id(element.get("id", "").strip()) for element in elements], np.int64)
        )
        limits.check_count(self._path, sum(map(len, self._ids)), limits.POINTS_HELD, "points")

    def add_faces(self, elements: list[Element]) -> None:
        corners: list[str] = []
        for element in elements:
            words = (element.text or "").split()
            if len(words) not in (3, 4):
                self._refuse(element, "a face of three or four points")
            elif element.get("i") not in ("1", "true"):
                corners += words if len(words) == 3 else [*words[:3], words[0], *words[2:]]
        self._faces.append(np.array([self._id(word) for word in corners], np.int64).reshape(-1, 3))

    def arrays(self) -> tuple[Floats, Ints | None]:
        """The vertices and the visible faces; None if the file lists no faces at all."""
        if self._fault:
            raise self._fault
        vertices = np.concatenate([np.empty((0, 3)), *self._points])
        if not self._faces or not len(vertices):
            return vertices, None
        ids, faces = np.concatenate(self._ids), np.concatenate(self._faces)
        order = np.argsort(ids, kind="stable")
        ids = ids[order]
        rows = np.searchsorted(ids, faces).clip(max=len(ids) - 1)
        for wrong, fault in (
            (faces[ids[rows] != faces], "is missing"),
            (ids[1:][ids[1:] == ids[:-1]], "comes twice"),
        ):
            if len(wrong):
                name = list(self._words)[~wrong[0]] if wrong[0] < 0 else wrong[0]
                raise InputError(f'{self._path}: point "{name}" of a surface {fault}. Export it again.')
        return vertices, order[rows]
