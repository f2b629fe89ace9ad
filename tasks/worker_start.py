"""Gets a worker process ready. It imports little, so that it runs before the slow imports do."""

import gc
import signal
from importlib import import_module

from warehouse.common.parent import end_with


def prepare(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with(parent_id)
    gc.disable()  # imports leave little garbage, and looking for it is slow
    import_module("tasks.worker").load_numba()
    gc.freeze()  # loky collects garbage between jobs, and would walk every imported module each time
    gc.enable()
