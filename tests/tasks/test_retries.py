import errno
import threading

import pytest

from hao_core.errors import InputError
from tasks import stages
from tests.studies import edit
from warehouse.ingest.inputs import read_inputs
from warehouse.runs.faults import may_pass


@pytest.fixture
def failures(monkeypatch):
    """The errors of the real reader, one for each attempt that failed."""
    errors = []

    def reading(*arguments, **options):
        try:
            return read_inputs(*arguments, **options)
        except InputError as error:
            errors.append(error)
            raise

    monkeypatch.setattr(stages, "read_inputs", reading)
    return errors


def test_a_survey_that_is_being_copied_is_read_again_when_it_is_whole(prefect, study, tmp_path, failures):
    expected = stages.ingest_study.fn(study, tmp_path / "ws", None)
    ground = study.parent / "ground.tif"
    whole, done = ground.read_bytes(), threading.Event()
    file = ground.open("wb", buffering=0)
    file.write(whole[: len(whole) // 2])

    def copy():
        with file:
            while not failures and not done.wait(0.005):
                file.write(whole[file.tell() : file.tell() + 1])
            file.write(whole[file.tell() :])

    copier = threading.Thread(target=copy)
    copier.start()
    try:
        source = stages.ingest_study(study, tmp_path / "ws", None)
    finally:
        done.set()
        copier.join()

    assert "still be being copied" in str(failures[0])
    assert source == expected


def test_bad_input_is_tried_once(prefect, study, tmp_path, failures):
    edit(study, "width = 6", "width = -6")

    with pytest.raises(InputError, match="-6"):
        stages.ingest_study(study, tmp_path / "ws", None)

    assert len(failures) == 1


@pytest.mark.parametrize(
    ("number", "expected"),
    [(errno.EIO, True), (errno.ETIMEDOUT, True), (errno.ENOSPC, False), (errno.EACCES, False)],
)
def test_an_error_is_judged_by_its_cause(number, expected):
    error = InputError("cannot be written")
    error.__cause__ = OSError(number, "")

    assert may_pass(error) is expected
