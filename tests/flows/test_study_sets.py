import csv

import pytest
from prefect.client.orchestration import get_client

from flows.cli import main
from hao_core import optimize
from tests.flows.driving import design_in
from tests.studies import STUDY, write_study
from tests.warehouse.cases import write_structures_study
from warehouse.ingest.inputs import read_inputs

pytestmark = pytest.mark.usefixtures("prefect", "warm_workers")


def table_in(folder):
    with (folder / "comparison.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_one_bad_study_does_not_stop_the_others(tmp_path, capsys):
    write_study(tmp_path / "all" / "=bad", STUDY.replace("max_grade", "max_grad"))
    write_study(tmp_path / "all" / "good", STUDY.replace('"knoll"', '"![a](b) <i> | c"'))

    assert main(["run", str(tmp_path / "all"), "--out", str(tmp_path / "out")]) == 2

    bad, good = table_in(tmp_path / "out")
    assert (bad["study"], bad["status"], bad["optimized cost"]) == ("'=bad/study.toml", "failed", "")
    assert "max_grad" in bad["reason"]
    assert float(good["optimized cost"]) == design_in(tmp_path / "out" / "good")["optimized"]["cost"]
    assert "1 of 2 studies have no design" in capsys.readouterr().err
    with get_client(sync_client=True) as client:
        shown = [artifact.data for artifact in client.read_artifacts() if good["run"] in artifact.data]
    assert sorted(text.splitlines()[0] for text in shown) == ["# Studies in all", r"# \!\[a\](b) \<i\> \| c"]


def test_studies_run_together_and_each_gets_the_design_that_it_gets_alone(tmp_path, capsys):
    studies = [
        write_study(tmp_path / "all" / name, STUDY.replace("knoll", name).replace("cut = 4.0", price))
        for name, price in (("cheap", "cut = 3.0"), ("dear", "cut = 9.0"))
    ]

    assert main(["run", str(tmp_path / "all"), "--out", str(tmp_path / "out")]) == 0

    progress = capsys.readouterr().err
    assert progress.index("2 of 2") < progress.index("cheap/study.toml: Costing")
    for study in studies:
        alone = optimize(read_inputs(study).problem).optimized
        assert design_in(tmp_path / "out" / study.parent.name)["optimized"]["cost"] == alone.cost


def test_a_sweep_ends_in_one_table(study, tmp_path, capsys):
    vary = ["--vary", "costs.pavement=10,20.5", "--vary", "standards.max_grade=8,0.3"]

    assert main(["sweep", str(study), *vary, "--out", str(tmp_path / "out")]) == 0

    rows = table_in(tmp_path / "out")
    assert [(row["costs.pavement"], row["standards.max_grade"], row["status"]) for row in rows] == [
        ("10", "8", "done"),
        ("10", "0.3", "infeasible"),
        ("20.5", "8", "done"),
        ("20.5", "0.3", "infeasible"),
    ]
    cheap, dear = rows[0], rows[2]
    # The baseline is 350.8 m long, and its earthwork does not depend on the price of paving.
    assert float(dear["baseline cost"]) - float(cheap["baseline cost"]) == pytest.approx(
        10.5 * 350.8, rel=0.01
    )
    assert design_in(tmp_path / "out" / dear["folder"])["optimized"]["cost"] == float(dear["optimized cost"])
    assert f"{float(dear['optimized cost']):,.0f}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("vary", "expected"),
    [("costs.cutt=1,2", "costs.cut"), ("costs.cut=1,-2", "-2"), ("costs.cut", "costs.cut=3,4.5,6")],
)
def test_a_slip_in_a_sweep_is_found_before_anything_runs(study, tmp_path, capsys, vary, expected):
    assert main(["sweep", str(study), "--vary", vary]) == 2

    assert expected in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_a_sweep_of_the_price_of_carbon_draws_cost_against_carbon(tmp_path):
    study = write_study(tmp_path / "study", STUDY.replace("starts = 6", "starts = 1") + "[carbon]\n")

    assert main(["sweep", str(study), "--vary", "carbon.price=0,20000", "--out", str(tmp_path / "out")]) == 0

    free, dear = table_in(tmp_path / "out")
    assert float(dear["carbon t"]) < float(free["carbon t"])
    assert float(free["cost without carbon"]) == pytest.approx(float(free["optimized cost"]))
    assert (tmp_path / "out" / "cost-against-carbon.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_shows_the_price_at_which_a_tunnel_wins(tmp_path):
    study = write_structures_study(tmp_path / "study")

    assert (
        main(["sweep", str(study), "--vary", "tunnels.price=1500,900000", "--out", str(tmp_path / "out")])
        == 0
    )

    cheap, dear = table_in(tmp_path / "out")
    assert float(cheap["in tunnels"]) > 30
    assert float(dear["in tunnels"]) == 0
    assert float(cheap["optimized cost"]) < float(dear["optimized cost"])
