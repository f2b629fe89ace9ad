"""A triangulated surface, planar on each of its own faces."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.errors import InputError

_ON_EDGE = 1e-8  # in barycentric terms: rounding must not open cracks between faces


@compiled
def _bucket(column: int, row: int, buckets: int) -> int:
    """Cells are hashed, so a long diagonal corridor costs no more than a compact site."""
    return (column * 73856093 + row * 19349663) & (buckets - 1)


@compiled
def _cells(vertices: Floats, face: Ints, cell: float) -> tuple[int, int, int, int]:
    a, b, c = vertices[face[0]], vertices[face[1]], vertices[face[2]]
    return (
        math.floor(min(a[0], b[0], c[0]) / cell),
        math.floor(max(a[0], b[0], c[0]) / cell) + 1,
        math.floor(min(a[1], b[1], c[1]) / cell),
        math.floor(max(a[1], b[1], c[1]) / cell) + 1,
    )


@compiled
def _index(vertices: Floats, faces: Ints, per_face: int) -> tuple[float, Ints, Ints]:
    """The smallest cell that lists a face `per_face` times on average, and the faces of each bucket."""
    cell = 0.125
    while True:
        entries = 0.0
        for face in faces:
            west, east, south, north = _cells(vertices, face, cell)
            entries += float(east - west) * float(north - south)
        if entries <= per_face * len(faces):
            break
        cell *= 1.5
    buckets = 1 << int(math.log2(entries + 2))
    starts = np.zeros(buckets + 1, np.int32)
    members = np.empty(int(entries), np.int32)
    for filling in (False, True):
        for index in range(len(faces)):
            west, east, south, north = _cells(vertices, faces[index], cell)
            for column in range(west, east):
                for row in range(south, north):
                    bucket = _bucket(column, row, buckets)
                    if filling:
                        starts[bucket] -= 1
                        members[starts[bucket]] = index
                    else:
                        starts[bucket] += 1
        if not filling:
            for bucket in range(buckets):
                starts[bucket + 1] += starts[bucket]
    return cell, starts, members


@compiled
def _sample(
    vertices: Floats, faces: Ints, cell: float, starts: Ints, members: Ints, x: Floats, y: Floats
) -> Floats:
    z = np.full(len(x), np.nan)
    for point in range(len(x)):
        bucket = _bucket(math.floor(x[point] / cell), math.floor(y[point] / cell), len(starts) - 1)
        for member in range(starts[bucket], starts[bucket + 1]):
            face = np.uintp(members[np.uintp(member)])  # unsigned numbers index faster
            a, b, c = np.uintp(faces[face, 0]), np.uintp(faces[face, 1]), np.uintp(faces[face, 2])
            px, py = x[point] - vertices[a, 0], y[point] - vertices[a, 1]
            bx, by = vertices[b, 0] - vertices[a, 0], vertices[b, 1] - vertices[a, 1]
            cx, cy = vertices[c, 0] - vertices[a, 0], vertices[c, 1] - vertices[a, 1]
            scale = 1 / (bx * cy - by * cx)  # infinite for a face with no area, which then holds no point
            u, v = (px * cy - py * cx) * scale, (bx * py - by * px) * scale
            if min(u, v, 1 - u - v) >= -_ON_EDGE and abs(scale) < np.inf:
                z[point] = (1 - u - v) * vertices[a, 2] + u * vertices[b, 2] + v * vertices[c, 2]
                break
    return z


class Tin:
    """`vertices` is (n, 3): x, y and z. `faces` is (m, 3): rows of `vertices`."""

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        self.vertices: Floats = np.ascontiguousarray(vertices, float).reshape(-1, 3)
        self.faces: Ints = np.ascontiguousarray(faces, np.int32).reshape(-1, 3)
        # The compiled loops check no bounds.
        if self.faces.size and not (self.faces.min() >= 0 and self.faces.max() < len(self.vertices)):
            raise InputError(f"a face names a vertex outside 0 to {len(self.vertices) - 1}.")
        if not (np.abs(self.vertices) < 1e12).all():
            raise InputError("a vertex of the surface has a coordinate that is not a usable number.")
        self._index = _index(self.vertices, self.faces, 24 if len(self.faces) < 1_000_000 else 6)

    def elevation(self, x: Floats, y: Floats) -> Floats:
        x, y = np.asarray(x, float), np.asarray(y, float)
        return _sample(self.vertices, self.faces, *self._index, x.ravel(), y.ravel()).reshape(x.shape)
