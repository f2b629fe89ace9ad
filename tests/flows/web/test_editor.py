import subprocess
import sys
import tomllib

import numpy as np
import pytest

from flows.web.form import form_fields, help_for
from hao_core import InfeasibleError, InputError, evaluate
from tests.flows.driving import PATIENCE, environment, until
from tests.studies import SOUTH, STUDY, WEST, as_route, edit, write_study
from warehouse.editing.draft import Draft
from warehouse.ingest.inputs import read_inputs

POND = [(WEST + 260, SOUTH + 60), (WEST + 300, SOUTH + 60), (WEST + 280, SOUTH + 135)]


def drafted(editor, change=lambda draft: None):
    draft = Draft.model_validate(editor.study()["draft"]).model_dump(mode="json")
    change(draft)
    return Draft.model_validate(draft)


def everything(draft):
    draft["points"][1] |= {"y": SOUTH + 140, "radius": 75, "hold": "both"}
    draft["pins"].append({"x": WEST + 400, "y": SOUTH + 154, "elevation": 104.5})
    draft["passes"].append({"x": WEST + 160, "y": SOUTH + 146, "within": 6})
    draft["areas"].append({"corners": POND})
    draft["settings"] |= {"costs.cut": "6.5", "standards.min_tangent": ""}


@pytest.mark.parametrize("units", ["metric", "us"])
def test_what_is_saved_costs_what_was_shown_and_keeps_its_comments(open_editor, tmp_path, units):
    text = STUDY.replace("cut = 4.0", "cut = 4.0  # från anbud").replace(
        "min_tangent = 5", "min_tangent = 5 # ours"
    )
    study = write_study(tmp_path, f'# Keep me\nunits = "{units}"\n{text}')
    baseline, editor = study.with_name("baseline.csv").read_bytes(), open_editor(study)
    draft = drafted(editor, everything)

    exact = editor.exact(draft)
    editor.save(draft, "study.toml")

    problem, text = read_inputs(study).problem, study.read_text(encoding="utf-8")
    assert exact["cost"] == pytest.approx(evaluate(problem).cost, rel=1e-9)
    assert editor.estimate(draft)["cost"] == pytest.approx(exact["cost"], rel=0.03)
    assert all(comment in text for comment in ("# Keep me", "cut = 6.5  # från anbud", "# ours"))
    assert problem.baseline.variables[0] == pytest.approx([WEST + 220, SOUTH + 140, 75])
    assert evaluate(problem).elevation(300.5) == pytest.approx(104.5, abs=0.2)
    assert study.with_name("baseline.csv").read_bytes() == baseline
    again = drafted(open_editor(study))
    assert (again.points[1].hold, len(again.pins), len(again.passes)) == ("both", 1, 1)
    assert np.array(again.areas[0].corners) == pytest.approx(np.array(POND))


def test_an_untouched_study_is_saved_as_it_was(open_editor, study):
    study.write_bytes(before := study.read_bytes().replace(b"\n", b"\r\n"))
    editor = open_editor(study)

    editor.save(drafted(editor), "study.toml")

    assert study.read_bytes() == before


def test_it_replaces_no_file_but_its_own(open_editor, study):
    editor, theirs = open_editor(study), study.with_name("study-baseline.csv")
    theirs.write_text("a survey")
    editor.save(draft := drafted(editor, everything), "study.toml")
    editor.save(draft, "study.toml")
    edit(study, "fill = 2.0", "fill = 3.0")

    with pytest.raises(InputError, match="changed on disk"):
        editor.save(draft, "study.toml")
    editor.save(draft, "mine.toml")

    assert theirs.read_text() == "a survey"
    assert [
        read_inputs(study.with_name(n)).problem.settings.costs.fill for n in ("study.toml", "mine.toml")
    ] == [3, 2]
    assert len(list(study.parent.glob("study-*.csv"))) == 3


def test_unsaved_work_outlasts_the_editor_until_it_is_discarded(open_editor, study):
    editor = open_editor(study)
    first = drafted(editor)
    editor.keep(draft := drafted(editor, everything))

    later = open_editor(study)
    assert drafted(later) == draft
    later.discard()
    assert drafted(open_editor(study)) == first


def test_a_route_becomes_a_baseline_and_back(open_editor, tmp_path, study):
    points = drafted(open_editor(study)).points
    route = write_study(
        tmp_path / "route", as_route(more=f"via = [{{ x = {WEST + 275}, y = {SOUTH + 160} }}]")
    )
    editor = open_editor(route)

    editor.save(drafted(editor).model_copy(update={"points": points}), "line.toml")
    editor = open_editor(route.with_name("line.toml"))
    editor.save(drafted(editor).model_copy(update={"points": (), "ends": (POND[0], POND[2])}), "back.toml")

    assert read_inputs(route.with_name("line.toml")).problem.settings.pass_through[0].x == WEST + 275
    places = np.array([POND[0], (WEST + 275, SOUTH + 160), POND[2]])
    assert read_inputs(route.with_name("back.toml")).problem.straight == pytest.approx(places)


def test_a_box_follows_its_curve_when_another_is_deleted(open_editor, study):
    box = f"point = 2\nx_min = {WEST}\nx_max = {WEST + 500}\ny_min = {SOUTH}\ny_max = {SOUTH + 300}"
    edit(study, "[road]", f"[[corridor.boxes]]\n{box}\n[road]")
    editor = open_editor(study)

    editor.save(drafted(editor, lambda draft: draft["points"].pop(1)), "study.toml")

    assert tomllib.loads(study.read_text())["corridor"]["boxes"][0]["point"] == 1


def test_a_broken_limit_is_named_at_once(open_editor, study):
    editor = open_editor(study)
    assert editor.exact(drafted(editor))["broken"] == []

    tight = drafted(editor, lambda draft: draft["points"][1].update(radius=12))
    high = drafted(
        editor, lambda draft: draft["pins"].append({"x": WEST + 150, "y": SOUTH + 154, "elevation": 130})
    )

    assert editor.estimate(tight)["broken"][0].startswith("Least radius is 12.00 m, and the limit is 30 m")
    assert editor.estimate(high)["broken"]
    with pytest.raises(InfeasibleError):
        editor.exact(high)
    with pytest.raises(InputError, match="Reduce a radius"):
        editor.estimate(drafted(editor, lambda draft: draft["points"][1].update(radius=9000)))


def test_every_field_of_the_form_has_help():
    assert len(form_fields()) > 50
    assert [key for key in form_fields() if not 3 < len(help_for(key)) < 500] == []


@pytest.mark.slow
def test_a_search_keeps_its_locks_is_recorded_and_can_be_stopped(
    open_editor, study, prefect_url, monkeypatch
):
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    editor = open_editor(study)
    draft = drafted(editor, lambda draft: draft["points"][1].update(hold="both"))

    editor.start_search(draft)
    until(lambda: editor.search_status()["state"] != "running")

    (run,) = editor.runs()
    assert editor.search_status()["run"] == run["id"]
    assert run["roads"][0]["cost"] < editor.exact(draft)["cost"]
    assert [run["roads"][0]["points"][1][name] for name in ("x", "y", "radius")] == [
        WEST + 220,
        SOUTH + 160,
        60,
    ]

    edit(study, "starts = 6", "starts = 100000")
    editor.discard()
    editor.start_search(drafted(editor))
    until(lambda: editor.search_status().get("line") or editor.search_status()["state"] != "running")
    editor.stop_search()
    until(lambda: editor.search_status()["state"] != "running")
    assert editor.search_status()["state"] == "stopped"


STOPPED_IN_A_FINALIZER = """
import os, time
from flows.web.search_process import interrupt_at_end_of_input
source, sink = os.pipe()
class Slow:
    def __del__(self):
        os.close(sink)
        time.sleep(30)
interrupt_at_end_of_input(source)
try:
    Slow()
    time.sleep(30)
except KeyboardInterrupt:
    print("stopped")
"""


def test_a_stop_that_lands_in_a_finalizer_is_not_lost():
    command = [sys.executable, "-c", STOPPED_IN_A_FINALIZER]

    done = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=PATIENCE)

    assert done.stdout.strip() == "stopped", done.stderr
