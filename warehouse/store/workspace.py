"""A workspace folder: one subfolder for each table, and one file for each thing written to it."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hao_core.errors import InputError
from warehouse.atomic import replacing

FORMAT = 1
_MARKER = "hao-workspace.json"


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

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    def path(self, table: str, key: str) -> Path:
        return self.root / table / f"{key}.parquet"

    def write(self, table: str, key: str, rows: pa.Table) -> None:
        with replacing(self.path(table, key)) as scratch:
            pq.write_table(rows, scratch, compression="zstd", write_page_checksum=True)

    def read(self, table: str, key: str) -> pa.Table:
        path = self.path(table, key)
        try:
            with pq.ParquetFile(path, page_checksum_verification=True) as file:
                return file.read()
        except (OSError, pa.ArrowException) as error:
            raise InputError(
                f"{path}: cannot be read ({error}). Delete it and run the study again."
            ) from error
