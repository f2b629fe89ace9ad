"""What a caller in this process hands to a flow besides its parameters, which must be JSON."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from hao_core.search.session import Progress
from warehouse.store.ingested import Ingested


@dataclass(frozen=True)
class Caller:
    """`source` saves reading the files again. `on_study` hears the label of each study of a set."""

    source: Ingested | None = None
    on_progress: Callable[[Progress], None] | None = None
    on_study: Callable[[str], None] | None = None


CALLER: ContextVar[Caller] = ContextVar("caller", default=Caller())  # noqa: B039  (it is frozen)
