"""What a caller in this process hands to a flow besides its parameters, which must be JSON."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from hao_core.search.session import Progress
from warehouse.readers.inputs import Inputs


@dataclass(frozen=True)
class Caller:
    inputs: Inputs | None = None
    on_progress: Callable[[Progress], None] | None = None


CALLER: ContextVar[Caller] = ContextVar("caller", default=Caller())  # noqa: B039  (it is frozen)
