"""A problem's files as bytes, for workers that cannot see the workspace."""

from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.parquet as pq

from warehouse.store.problems import load_problem
from warehouse.store.workspace import Workspace


@dataclass(frozen=True)
class ProblemBundle:
    files: dict[str, bytes] = field(default_factory=dict)

    def read(self, table: str, key: str) -> pa.Table:
        file = pa.BufferReader(self.files[f"{table}/{key}"])
        return pq.ParquetFile(file, page_checksum_verification=True).read()


@dataclass(frozen=True)
class _Packing:
    workspace: Workspace
    bundle: ProblemBundle

    def read(self, table: str, key: str) -> pa.Table:
        rows = self.workspace.read(table, key)
        self.bundle.files[f"{table}/{key}"] = self.workspace.path(table, key).read_bytes()
        return rows


def pack(workspace: Workspace, problem: str) -> ProblemBundle:
    """Bundles just the files that loading the problem reads."""
    packing = _Packing(workspace, ProblemBundle())
    load_problem(packing, problem)
    return packing.bundle
