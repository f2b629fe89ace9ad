"""The layers of a map file with their Z, which the readers of lines do not keep."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.errors import InputError
from warehouse.crs.reference import Reference

ShapeRecord = tuple[str, Any, dict[str, Any]]  # a layer's name, a shape, and its attributes


@dataclass(frozen=True, eq=False)
class ShapeLayer:
    """`shapes` is an array of shapely's, and each of `fields` has a value for each."""

    name: str
    reference: Reference
    shapes: Any
    fields: dict[str, Any]


@contextmanager
def refusing_bad_features(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        LookupError,
        TypeError,
        AttributeError,
        ValueError,
        RecursionError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(
            f"{path}: has a feature that cannot be read ({error!r}). Export it again."
        ) from error


def layers_of_records(reference: Reference, records: Iterable[ShapeRecord]) -> list[ShapeLayer]:
    groups: dict[str, list[ShapeRecord]] = defaultdict(list)
    for record in records:
        groups[record[0]].append(record)
    layers = []
    for name, members in groups.items():
        keys = dict.fromkeys(key for _, _, attributes in members for key in attributes)
        fields = {key: [attributes.get(key) for _, _, attributes in members] for key in keys}
        layers.append(ShapeLayer(name, reference, np.array([m[1] for m in members], object), fields))
    return layers
