"""Libraries that only some users install."""

import importlib
from pathlib import Path
from typing import Any

from hao_core.errors import InputError


def optional(module: str, extra: str, path: Path) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f'{path}: reading it needs {module}. Install the {extra} extra: pip install "hao[{extra}]"'
        ) from error
