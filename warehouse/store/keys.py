"""The hashes that name things in the store. A key covers all that its value depends on."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hao_core.search.jobs import Job


def key_of(*parts: object) -> str:
    """`parts` are anything that JSON can hold."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def code_key(package: str) -> str:
    """Covers the source of one of hao's packages, so that no value outlives the code that gave it."""
    root = Path(__file__).parents[2] / package
    return key_of({path.relative_to(root).as_posix(): path.read_text("utf-8") for path in root.rglob("*.py")})


def model_key() -> str:
    """A hash of hao_core's source. Any change to it makes every cached answer stale."""
    return code_key("hao_core")


def job_key(problem: str, job: "Job") -> str:
    """The problem's key covers the settings and the ground; an Evaluate job adds the rounded X."""
    return key_of(model_key(), problem, type(job).__name__, job.model_dump_json())
