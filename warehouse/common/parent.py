"""Ends a process when the one that started it has ended, even if that was killed."""

import os
import threading
import time

import psutil


def end_with(parent_id: int) -> None:
    """Polls, since on Windows a thread that waits on standard input can deadlock the loading of numpy."""

    def watch() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
