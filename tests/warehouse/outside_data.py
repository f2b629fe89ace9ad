"""Test data that is kept beside the repository: other programs' files, and the LandXML schema."""

import os
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[3] / "shared"


def outside(name):
    """Skips the test if it is missing, or fails it where HAO_REQUIRE_DATA is set."""
    path = FOLDER / name
    if not path.exists():
        stop = pytest.fail if os.environ.get("HAO_REQUIRE_DATA") else pytest.skip
        stop(f"{name} is not in the test data beside the repository")
    return path
