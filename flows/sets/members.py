"""The members of a set: the studies in a folder, or the variants of one study."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flows.folders import folder_name
from hao_core.errors import InputError
from warehouse.files.finding import find_files
from warehouse.store.ingested import variant_of
from warehouse.study_file.parsing import read_tables
from warehouse.study_file.schema import read_study

_MOST_VARIANTS = 1000


@dataclass(frozen=True)
class Member:
    study: Path
    labels: dict[str, object]
    folder: str
    overrides: dict[str, Any] | None = None

    @property
    def label(self) -> str:
        return ", ".join(map(str, self.labels.values()))


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


def files_named(members: list[Member]) -> set[Path]:
    """The studies, and every file that one of them names, even if that study has a fault."""
    files = {member.study for member in members}
    texts = {(member.study, text) for member in members for text in _texts(member.overrides)}
    for study in files:
        with suppress(InputError):
            texts |= {(study, text) for text in _texts(read_tables(study))}
    for study, text in texts:
        with suppress(InputError):
            files.update(find_files(study, "", text))
    return files


def studies_in(folder: Path) -> list[Member]:
    """Each .toml file in the folder, or one level down."""
    paths = sorted(
        path.relative_to(folder)
        for path in (*folder.glob("*.toml"), *folder.glob("*/*.toml"))
        if path.name != "pyproject.toml"
    )
    paths = [path for path in paths if not any(part.startswith(".") for part in path.parts)]
    if not paths:
        raise InputError(f"{folder}: there is no .toml study file in it or its subfolders. Check the path.")
    members: list[Member] = []
    for path in paths:
        stem = path.parent if path.name == "study.toml" and path.parent.name else path.with_suffix("")
        name = folder_name(stem.as_posix())
        if name.lower() in (member.folder.lower() for member in members):
            name = folder_name(path.as_posix())
        members.append(Member(folder / path, {"study": path.as_posix()}, name))
    return members


def variants_of(study: Path, vary: dict[str, list[Any]]) -> list[Member]:
    """Every combination. All are checked now, so that a slip in the last does not wait for the others."""
    count = math.prod(map(len, vary.values())) if vary else 0
    if not 0 < count <= _MOST_VARIANTS:
        raise InputError(
            f"{study}: a sweep needs 1 to {_MOST_VARIANTS:,} combinations of values, and this has {count:,}. "
            "Give each key a short list, as in --vary costs.cut=3,4,6."
        )
    members = {}
    for values in itertools.product(*vary.values()):
        overrides = dict(zip(vary, values, strict=True))
        read_study(study, overrides=overrides)
        name = folder_name(variant_of(overrides))
        members[name] = Member(study, overrides, name, overrides)
    return list(members.values())
