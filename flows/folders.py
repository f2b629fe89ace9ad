"""Where results go when the user does not say."""

import re
from pathlib import Path

from warehouse.store.keys import key_of

_LONGEST = 48  # characters, of up to 4 bytes each


def folder_name(text: str) -> str:
    """Any text as one harmless name. Texts that would run together get a hash to tell them apart."""
    name = re.sub(r"[^\w-]+", "-", text).strip("-")[:_LONGEST]
    return name if name == text else f"{name}-{key_of(text)[:6]}".lstrip("-")


def results_folder(workspace: Path, study: str, variant: str = "", kind: str = "study") -> Path:
    """A variant's is in its sweep's. The prefix keeps clear of the names that Windows reserves."""
    if variant:
        return results_folder(workspace, study, kind="sweep") / folder_name(variant)
    return workspace / "results" / f"{kind}-{folder_name(study)}"
