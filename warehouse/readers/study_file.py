"""The study file: the settings of hao_core, with a name and the files to read."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from hao_core.errors import InputError
from hao_core.study.earthworks import Material
from hao_core.study.settings import Settings
from hao_core.study.table import Name, Table
from warehouse.readers.overrides import overridden
from warehouse.readers.study_errors import explain
from warehouse.readers.text import read_text


class Source(Table):
    """A file, relative to the study file, and which surface, alignment or layer of it."""

    path: Name
    name: Name | None = None


class SurveyedMaterial(Material):
    surface: Source | None = None


class StudyFile(Settings):
    name: Name
    terrain: Source
    baseline: Source
    materials: tuple[SurveyedMaterial, ...] = ()

    def settings(self) -> Settings:
        files = {"name": True, "terrain": True, "baseline": True, "materials": {"__all__": {"surface"}}}
        return Settings.model_validate(self.model_dump(exclude=files))  # type: ignore[arg-type]


def read_study(path: Path, *, overrides: Mapping[str, object] | None = None) -> StudyFile:
    try:
        tables = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}. Correct that line; the file must be TOML.") from error
    try:
        return StudyFile.model_validate({"name": path.stem} | overridden(tables, overrides or {}))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, StudyFile)}") from error
