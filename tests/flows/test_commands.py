import json
import subprocess
import sys
import tomllib

import pytest

from flows.cli import main
from tests.flows.driving import ROOT
from tests.studies import SOUTH, WEST, edit


def hao(*arguments, cwd):
    command = [sys.executable, "-m", "flows.cli", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600, check=False)


def test_the_demo_needs_no_server_and_prints_no_prefect_noise(tmp_path):
    done = hao("demo", "--time-limit", 4, cwd=tmp_path)

    assert done.returncode == 0, done.stderr
    assert "Baseline" in done.stdout
    assert "starts done" in done.stderr
    assert not any(noise in done.stdout + done.stderr for noise in ("Traceback", "prefect.", "Task run"))
    design = json.loads((tmp_path / "hao-demo/results/design.json").read_text(encoding="utf-8"))
    assert design["optimized"]["cost"] < design["baseline"]["cost"]
    assert (tmp_path / "hao-demo/study/study.toml").exists()
    routes = json.loads((tmp_path / "hao-demo/routes/design.json").read_text(encoding="utf-8"))
    assert routes["optimized"]["cost"] < design["baseline"]["cost"]


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

    assert main(["--version"]) == 0

    assert capsys.readouterr().out.strip() == project["version"]


def test_evaluate_does_not_even_import_prefect(study, tmp_path):
    script = "import sys; from flows.cli import main; sys.exit(main() or 'prefect' in sys.modules)"
    command = [sys.executable, "-c", script, "evaluate", str(study), "--out", str(tmp_path / "out")]
    subprocess.run(command, check=True, capture_output=True)

    design = json.loads((tmp_path / "out/design.json").read_text(encoding="utf-8"))
    assert design["optimized"] is None
    assert design["baseline"]["cost"] > 10 * design["baseline"]["length"]


@pytest.mark.parametrize("command", ["run", "evaluate"])
@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("study.toml", "ground.tif", "gruond.tif", ["study.toml", "gruond.tif"]),
        ("study.toml", "max_grade", "max_grad", ["study.toml", "max_grad", "standards.max_grade"]),
        ("study.toml", "width = 6", "width = -6", ["study.toml", "road.width", "-6", "above 0"]),
        ("baseline.csv", ",60", ",2000", ["baseline.csv", "2000", "overlap", "Reduce a radius"]),
        (
            "baseline.csv",
            f"{WEST + 450},{SOUTH + 150}",
            f"{WEST + 950},{SOUTH}",
            ["baseline.csv", "no ground"],
        ),
        ("baseline.csv", "\n500", "\n900", ["baseline.csv", "km"]),
    ],
    ids=["missing file", "unknown key", "negative width", "overlapping curves", "partly off", "far off"],
)
def test_bad_input_gives_one_message_and_writes_nothing(
    study, tmp_path, capsys, command, file, old, new, expected
):
    edit(study.parent / file, old, new)

    assert main([command, str(study), "--out", str(tmp_path / "out")]) == 2

    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("hao: ")
    assert [part for part in expected if part not in printed.err] == []
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_no_feasible_road_gives_status_3_and_the_reason(prefect, study, tmp_path, capsys):
    edit(study, "max_grade = 8", "max_grade = 0.3")

    assert main(["run", str(study), "--out", str(tmp_path / "out"), "--workers", "1"]) == 3

    # The ends are 3.5 m apart in height, over 351 m.
    assert "stations 0 to 351 need 1 %; standards.max_grade is 0.3 %" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
