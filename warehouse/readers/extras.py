"""Libraries that only some formats need."""

import importlib
from pathlib import Path
from typing import Any

from hao_core.errors import InputError


def optional(module: str, kind: str, path: Path) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f"{path}: reading {kind} needs another package: pip install {module}") from error
