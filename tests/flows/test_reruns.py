import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from flows.cli import main
from flows.design import design_flow
from hao_core.optimization import evaluate
from tests.flows.driving import cached_jobs, design_in, environment, with_slide
from tests.studies import edit, knoll, write_ground, write_study
from warehouse.ingest.inputs import read_inputs
from warehouse.store.runs import load_run
from warehouse.store.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect", "warm_workers")


@pytest.fixture(scope="module")
def first_workspace(prefect_url, warm_workers, tmp_path_factory):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    folder = tmp_path_factory.mktemp("first")
    with temporary_settings({PREFECT_API_URL: prefect_url}):
        assert main(["run", str(write_study(folder / "study")), "--workspace", str(folder / "ws")]) == 0
    return folder / "ws"


@pytest.fixture
def store(first_workspace, tmp_path):
    """A workspace in which the study has been run once, from another folder."""
    return Workspace.open(shutil.copytree(first_workspace, tmp_path / "ws"))


@pytest.fixture
def first(store):
    return load_run(store, store.keys("runs")[0])


@pytest.fixture
def rerun(study, store, tmp_path):
    return lambda **options: design_flow(study, tmp_path / "out", store.root, **options).run


def run_without(module, study, store, out):
    script = f"import sys; from flows.cli import main; sys.exit(main() or {module!r} in sys.modules)"
    command = [sys.executable, "-c", script, "run", study, "--workspace", store.root, "--out", out]
    return subprocess.run(command, env=environment(), check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("module", ["prefect", "numba"])
def test_the_same_bytes_elsewhere_are_answered_with_no_heavy_import(study, store, first, tmp_path, module):
    os.utime(study.parent / "ground.tif", (1e9, 1e9))

    printed = run_without(module, study, store, tmp_path / "out")

    design = design_in(tmp_path / "out")
    assert design["run"]["solves"] == 0 < first.result.run.solves
    assert design["optimized"] == first.result.optimized.model_dump(mode="json")
    assert f"Nothing has changed since run {first.id}" in printed
    names = [
        {path.name for path in out.iterdir()} for out in (tmp_path / "out", *store.root.glob("results/*"))
    ]
    assert names[0] == names[1]


def test_ground_beyond_reach_needs_no_solve_and_no_prefect(study, store, first, tmp_path):
    write_ground(study.parent / "ground.tif", lambda x, y: knoll(x, y) + 5 * (y > 325))

    printed = run_without("prefect", study, store, tmp_path / "out")

    assert "the survey changed, but not within reach" in printed
    assert design_in(tmp_path / "out")["run"]["solves"] == 0
    latest = load_run(store, store.keys("runs")[-1])
    assert (latest.same_as, latest.result.optimized) == (first.id, first.result.optimized)
    assert latest.source.inputs != first.source.inputs


def test_new_ground_is_noticed_though_its_date_and_size_are_the_old(study, store, first, tmp_path, capsys):
    ground = study.parent / "ground.tif"
    before = ground.stat()
    write_ground(ground, with_slide)
    os.utime(ground, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert ground.stat().st_size == before.st_size

    assert main(["run", str(study), "--workspace", str(store.root), "--out", str(tmp_path / "out")]) == 0

    run = load_run(store, store.keys("runs")[-1])
    assert run.result.baseline.cost == pytest.approx(evaluate(read_inputs(study).problem).cost)
    assert run.result.optimized.cost > first.result.optimized.cost
    assert np.array_equal(run.earlier[0], first.result.optimized.untidied_plan.variables)
    assert run.change.cost_before == first.result.optimized.cost
    # The slide lies 240 to 300 m along the baseline, and the station lines are 10 m apart.
    assert run.change.causes[0].startswith("the ground changed from station 0+24")
    printed = capsys.readouterr().out
    for sentence in run.change.sentences:
        assert sentence in printed
        assert sentence in design_in(tmp_path / "out")["notes"]


def test_a_new_price_restarts_and_fresh_does_not(study, first, rerun, tmp_path):
    edit(study, "pavement = 10.0", "pavement = 20.0")

    restarted, fresh = rerun(), rerun(fresh=True)

    assert restarted.change.causes == ("costs.pavement went from 10 to 20",)
    paving = next(item for item in restarted.result.optimized.items if item.kind == "pavement")
    assert paving.cost == pytest.approx(20 * restarted.result.optimized.length)
    assert restarted.earlier
    assert fresh.earlier == ()
    assert fresh.result.optimized == design_flow(study, workspace=tmp_path / "empty").run.result.optimized
    assert restarted.result.optimized.cost < 1.01 * fresh.result.optimized.cost

    edit(study, "pavement = 20.0", "pavement = 10.0")
    back = rerun()
    assert (back.same_as, back.result.run.solves) == (first.id, 0)
    assert back.change.causes == ("costs.pavement went from 20 to 10",)


def test_a_stricter_standard_is_met(study, first, rerun):
    radius = int(first.result.optimized.plan.radii.min()) + 10
    edit(study, "min_radius = 30", f"min_radius = {radius}")

    assert rerun().result.optimized.plan.radii.min() >= radius


def test_a_later_survey_overrides_the_earlier_where_it_has_data(study, rerun, tmp_path):
    patch = study.parent / "slide.tif"
    write_ground(patch, lambda x, y: np.where(abs(x - 370) < 40, with_slide(x, y), np.nan))
    edit(study, 'path = "ground.tif"', 'path = ["ground.tif", "slide.tif"]')

    run = rerun()

    whole = read_inputs(write_study(tmp_path / "whole", ground=with_slide)).problem
    assert run.result.baseline.cost == pytest.approx(evaluate(whole).cost, rel=1e-6)
    assert str(patch) in [file.path for file in run.source.inputs]


def test_more_starts_reuse_those_done(study, rerun, tmp_path):
    edit(study, "starts = 6", "starts = 9")

    more, cold = rerun().result, design_flow(study, workspace=tmp_path / "empty").run.result

    assert more.optimized == cold.optimized
    assert more.run.cache_hits >= 6
    assert 0 < more.run.solves < cold.run.solves


def test_a_hurried_run_neither_answers_nor_seeds_a_full_one(study, tmp_path):
    design_flow(study, workspace=tmp_path / "other", time_limit=0.01)
    edit(study, "cut = 4.0", "cut = 5.0")
    design_flow(study, workspace=tmp_path / "other", time_limit=0.01)

    full = design_flow(study, workspace=tmp_path / "other").run

    assert (full.same_as, full.earlier, full.result.run.starts) == (None, (), 6)


def test_a_wider_corridor_is_searched_from_the_beginning(study, rerun):
    edit(study, "half_width = 40", "half_width = 50")

    run = rerun()

    assert (run.earlier, run.change.causes) == ((), ("corridor.half_width went from 40 to 50",))


def test_allowing_tunnels_searches_from_the_beginning(study, rerun):
    edit(study, "[search]", "[tunnels]\nprice = 500\n[search]")

    assert rerun().earlier == ()


def test_damaged_files_are_computed_again_and_a_damaged_run_is_named(store, first, rerun):
    entries = [path for path in cached_jobs(store.root) if b'"cost":' in path.read_bytes()]
    entries[0].write_bytes(b"")
    for entry in entries[1:]:  # still good JSON, but with every cost ten times too dear or more
        entry.write_bytes(entry.read_bytes().replace(b'"cost":', b'"cost":9'))
    for path in (store.path("runs", first.id), *store.root.glob("grid_tiles/*")):
        path.write_bytes(path.read_bytes()[:500])

    run = rerun()

    assert run.result.optimized == first.result.optimized
    assert run.result.run.solves > 0
    assert any(str(store.path("runs", first.id)) in note for note in run.source.notes)


def test_an_edited_or_deleted_output_is_written_again(rerun, first, tmp_path):
    rerun()
    files = {path: path.read_bytes() for path in (tmp_path / "out").iterdir() if path.is_file()}
    for path in files:
        path.write_text("edited")

    assert rerun().id == first.id

    assert design_in(tmp_path / "out")["run"]["solves"] == 0
    assert not any(path.read_bytes() == b"edited" for path in files)
