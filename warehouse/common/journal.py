"""Collects the notes, the files used and the progress while inputs are read."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from hao_core.errors import InputError

Progress = Callable[[str, float], None]


@dataclass
class Journal:
    progress: Progress | None = None
    notes: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)  # that the study gives, which can show a file's code page

    def note(self, *notes: str) -> None:
        self.notes += [note for note in notes if note not in self.notes]

    def reading(self, path: Path, share: float) -> None:
        self.working(f"Reading {path.name}", share)

    def working(self, label: str, share: float) -> None:
        if self.progress:
            self.progress(label, min(share, 1.0))

    def used(self, role: str, path: Path, companions: Iterable[Path] = ()) -> None:
        self.files[role] = path
        self.files |= {f"{role}.companion[{n}]": other for n, other in enumerate(companions, 1)}


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Name the file in an error from code that knows no files."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from error


def listed(choices: Iterable[object], most: int = 12) -> str:
    names = [f'"{choice}"' for choice in dict.fromkeys(choices)]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more or "none"
