import re
from pathlib import Path

from tests.studies import STUDY, write_study
from warehouse.ingest.inputs import read_inputs
from warehouse.study_file.errors import known_keys
from warehouse.study_file.schema import StudyFile

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_every_study_key_is_documented():
    quoted = " ".join(
        re.findall(
            r"```.*?```|`[^`]+`", "".join(map(page, ("study-file.md", "formats.md", "ground.md"))), re.DOTALL
        )
    )
    words = set(re.findall(r"\w+", quoted))
    assert [key for key in known_keys(StudyFile) if key.rpartition(".")[2] not in words] == []


def test_every_documented_key_exists():
    documented = re.findall(r"`(\w+\.\w+)`", page("study-file.md"))
    assert len(documented) > 20
    assert set(documented) - set(known_keys(StudyFile)) == set()


def test_the_example_tables_are_a_valid_addition_to_a_study(tmp_path):
    tables = re.search(r"```toml\n(.*?)```", page("study-file.md"), re.DOTALL)[1]
    settings = read_inputs(write_study(tmp_path, STUDY + tables)).problem.settings
    assert (settings.blocks[0].name, settings.standards.ranges[0].max_grade) == ("river", 3)


def test_links_between_pages_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (p, link) for p in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", p.read_text(encoding="utf-8"))
    ]
    assert len(links) > 10
    assert [(p.name, link) for p, link in links if not (p.parent / link).exists()] == []


def test_nothing_advises_installing_by_our_name():
    """An unrelated published package is called hao."""
    folders = ("docs", "hao_core", "warehouse", "tasks", "flows", "benchmarks", ".github")
    files = [*ROOT.glob("*.*"), *(path for folder in folders for path in (ROOT / folder).rglob("*"))]
    texts = [path for path in files if path.suffix in (".md", ".py", ".html", ".toml", ".yaml", ".yml")]
    advice = re.compile(r"""\bhao\[|\binstall (-\S+ )*["']?hao\b""", re.IGNORECASE)
    assert len(texts) > 100
    assert [path.name for path in texts if advice.search(path.read_text(encoding="utf-8"))] == []
