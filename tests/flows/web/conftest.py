import threading
from contextlib import ExitStack, closing, contextmanager

import pytest

from flows.web.editor import Editor
from flows.web.server import EditorServer
from warehouse.editing.opening import text_of
from warehouse.store.workspace import Workspace


@contextmanager
def _served(editor):
    with closing(editor):
        server = EditorServer(editor)
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server.url
        finally:
            server.stop()
            thread.join()


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def open_editor(stack, tmp_path):
    def opened(study):
        return stack.enter_context(
            closing(Editor(study, lambda: text_of(study), Workspace.open(tmp_path / "ws"), 1))
        )

    return opened


@pytest.fixture
def url(stack, open_editor, study):
    return stack.enter_context(_served(open_editor(study)))
