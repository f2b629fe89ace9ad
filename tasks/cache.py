"""The workspace's cache as Prefect's result storage.

Prefect's own storage writes in place, keeps no checksum, and unpickles a record that asks for it. Through
this one it never sees a byte of the disk: it is handed a JSON record made here from a verified answer.
"""

import json
from pathlib import Path

from prefect.filesystems import LocalFileSystem
from prefect.results import ResultRecord, ResultRecordMetadata  # type: ignore[attr-defined]
from prefect.serializers import JSONSerializer

from hao_core.search.jobs import Answer
from warehouse.store.cache import read_answer, write_answer
from warehouse.store.workspace import Workspace

SERIALIZER = JSONSerializer()


class AnswerCache(LocalFileSystem):
    """`basepath` is the workspace."""

    _block_type_name = "hao answers"

    @property
    def _workspace(self) -> Workspace:
        return Workspace(Path(str(self.basepath)))

    def read_path(self, path: str, **_: object) -> bytes:  # type: ignore[override]
        """Prefect takes any error for a miss."""
        answer = read_answer(self._workspace, Path(path).name)
        if answer is None:
            raise FileNotFoundError(path)
        Answer.model_validate_json(answer)
        metadata = ResultRecordMetadata(storage_key=path, serializer=SERIALIZER)
        return ResultRecord(metadata=metadata, result=answer).serialize()

    def write_path(self, path: str, content: bytes, **_: object) -> str:  # type: ignore[override]
        write_answer(self._workspace, Path(path).name, json.loads(json.loads(content)["result"]))
        return path
