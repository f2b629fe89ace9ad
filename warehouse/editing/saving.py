"""Keeps a draft in the workspace as it changes, and writes it as a study when that is asked for."""

import hashlib
import re
import tomllib
from itertools import count
from pathlib import Path

from pydantic import BaseModel, ValidationError

from hao_core.errors import InputError
from warehouse.editing.applying import drafted_text
from warehouse.editing.draft import Draft
from warehouse.editing.opening import Original
from warehouse.files.atomic import replacing
from warehouse.store.keys import key_of
from warehouse.study_file.schema import study_from

_FILE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\.)\w[\w ()+,.-]{0,100}\.toml", re.IGNORECASE)


def checksum(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


class EditState(BaseModel):
    """`text` is the study's when it was opened, and `name` the file that it is saved as.

    `own` has the checksum of each file that may be replaced, as long as it stays so. A new study has
    the `ground` that it began from.
    """

    text: str
    name: str
    ground: Path | None
    own: dict[str, str | None]
    draft: Draft | None = None
    saved: Draft | None = None


class Drafts:
    def __init__(self, workspace: Path, study: Path) -> None:
        self.folder = workspace / "drafts" / key_of(str(study.resolve()))
        self._file = self.folder / "draft.json"

    def unsaved(self) -> EditState | None:
        try:
            state = EditState.model_validate_json(self._file.read_bytes())
        except (OSError, ValidationError):
            return None
        return state if state.draft != state.saved else None

    def keep(self, state: EditState) -> None:
        write_text(self._file, state.model_dump_json())

    def text_of(self, original: Original, draft: Draft) -> str:
        """With its map files in the workspace, each named by its content."""

        def keep(kind: str, text: str) -> str:
            path = self.folder / "files" / key_of(text) / f"{kind}.csv"
            if not path.exists():
                write_text(path, text)
            return path.as_posix()

        return drafted_text(original, draft, keep)


def save(original: Original, state: EditState, draft: Draft, name: str) -> EditState:
    """Under this file `name`, in the study's folder. It replaces no file but its own, unchanged."""
    if name != original.path.name and not _FILE_NAME.fullmatch(name):
        raise InputError(
            f'"{name:.80}" is not a name for a study. Give one such as road-2.toml, with no folder.'
        )
    path = original.path.with_name(name)

    def is_free(file: Path) -> bool:
        if not (file.exists() or file.is_symlink()):
            return True
        return (known := state.own.get(file.name)) is not None and known == checksum(file)

    if not is_free(path):
        fault = "has changed on disk since it was opened" if name in state.own else "exists already"
        raise InputError(f"{path} {fault}. Save under another name.")
    files: dict[Path, str] = {}

    def keep(kind: str, text: str) -> str:
        names = (f"{path.stem}-{kind}{f'-{number}' * (number > 1)}.csv" for number in count(1))
        file = next(file for file in map(path.with_name, names) if file not in files and is_free(file))
        files[file] = text
        return file.name

    text = drafted_text(original, draft, keep)
    study_from({"name": path.stem} | tomllib.loads(text))
    if path.is_file() and b"\r\n" in path.read_bytes():
        text = re.sub(r"\r?\n", "\r\n", text)
    for file, contents in (*files.items(), (path, text)):
        write_text(file.resolve(), contents)
        state.own[file.name] = checksum(file)
    return state.model_copy(update={"name": name, "draft": draft, "saved": draft})
