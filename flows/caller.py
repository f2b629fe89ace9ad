"""What a caller in this process hands to a flow besides its parameters, which must be JSON."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass

from hao_core.search.session import Progress
from warehouse.store.ingested import Ingested


@dataclass(frozen=True)
class Caller:
    """`source` saves reading the files again.

    `on_study` is entered with the label of each study of a set, and gives that study's `on_progress`.
    """

    source: Ingested | None = None
    on_progress: Callable[[Progress], None] | None = None
    on_study: Callable[[str], AbstractContextManager[Callable[[Progress], None]]] | None = None


CALLER: ContextVar[Caller] = ContextVar("caller", default=Caller())  # noqa: B039  (it is frozen)
