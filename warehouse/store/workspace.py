"""A workspace folder: one subfolder for each table, and one file for each thing written to it."""

import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import pyarrow as pa
import pyarrow.parquet as pq

from hao_core.errors import InputError
from warehouse.files.atomic import replacing

FORMAT = 1
_MARKER = "hao-workspace.json"


class DamagedFileError(InputError):
    """A file of the workspace is missing, or is not what was written."""

    def __init__(self, path: Path, sign: object) -> None:
        super().__init__(path, sign)

    def __str__(self) -> str:
        path, sign = self.args
        sign = " ".join(str(sign).split())[:120]
        return f"{path}: is damaged ({sign}). Restore it, or delete it and run its study again."


class Tables(Protocol):
    def read(self, table: str, key: str) -> pa.Table: ...


def default_workspace() -> Path:
    return Path(os.environ.get("HAO_WORKSPACE") or Path.home() / "hao-workspace")


@dataclass(frozen=True)
class Workspace:
    """Files are named by hashes and run ids, never by a user's text."""

    root: Path

    @classmethod
    def open(cls, root: Path) -> "Workspace":
        """Makes the workspace if it is not there."""
        marker = root / _MARKER
        if not marker.exists():
            with replacing(marker) as scratch:
                scratch.write_text(json.dumps({"format": FORMAT}))
        try:
            found = int(json.loads(marker.read_text())["format"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{marker}: cannot be read ({error}). Restore it, or use another workspace."
            ) from error
        if found > FORMAT:
            raise InputError(
                f"{root}: this workspace has format {found}, and this hao reads up to {FORMAT}. Upgrade hao."
            )
        return cls(root.resolve())

    @classmethod
    def existing(cls, root: Path | None) -> "Workspace":
        """For commands that only look, where a mistyped path must not become a new workspace."""
        root = root or default_workspace()
        if not (root / _MARKER).exists():
            raise InputError(f"{root}: is not a workspace. Check --workspace, or run a study first.")
        return cls.open(root)

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    def path(self, table: str, key: str) -> Path:
        # A key can come from the command line, or from a colleague's records.
        if not re.fullmatch(r"[\w-]{1,100}", key):
            raise InputError(f'{self.root}: "{key}" names nothing in {table}. `hao runs` lists the runs.')
        return self.root / table / f"{key}.parquet"

    def keys(self, table: str, prefix: str = "") -> list[str]:
        """In order. The copies that a file manager or a sync tool leaves are passed over."""
        names = (path.stem for path in (self.root / table).glob(f"{prefix}*.parquet"))
        return sorted(name for name in names if re.fullmatch(r"[0-9a-f-]+", name))

    def write(self, table: str, key: str, rows: pa.Table) -> None:
        with replacing(self.path(table, key)) as scratch, scratch.open("wb") as file:
            pq.write_table(rows, file, compression="zstd", write_page_checksum=True)
            file.flush()
            os.fsync(file.fileno())

    def ensure(self, table: str, key: str, rows: Callable[[], pa.Table]) -> None:
        """For a file named by its content: a whole one is left alone, and a damaged one is made again."""
        if self._is_whole(table, key):
            return
        try:
            self.write(table, key, rows())
        except InputError:
            # Windows cannot replace a file that another run has just written and is reading.
            if not self._is_whole(table, key):
                raise

    def read(self, table: str, key: str, columns: list[str] | None = None) -> pa.Table:
        path = self.path(table, key)
        try:
            with path.open("rb") as file:
                rows = pq.ParquetFile(file, page_checksum_verification=True).read(columns, use_threads=False)
        except (OSError, ValueError, pa.ArrowException) as error:
            raise DamagedFileError(path, getattr(error, "strerror", None) or error) from error
        if columns and rows.num_columns < len(columns):
            raise DamagedFileError(path, "columns are missing")
        return rows

    def _is_whole(self, table: str, key: str) -> bool:
        try:
            self.read(table, key)
        except DamagedFileError:
            return False
        return True
