"""Follows the docs as a reader would. "Examples in the docs" in CONTRIBUTING.md has the rules."""

import re
import shlex
import tomllib
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pyogrio.raw
import pytest
import shapely
from markdown_it import MarkdownIt
from pyproj import Transformer

import hao_core
from flows.cli import app, main
from hao_core.vertical.evaluator import SOLVERS
from tests.studies import SOUTH, STUDY, WEST, knoll, write_study
from tools.examples import ROOT, blocks_of, run_hao
from warehouse.formats.registry import FORMATS
from warehouse.ingest.inputs import read_inputs
from warehouse.study_file.errors import known_keys
from warehouse.study_file.schema import StudyFile

PAGES = {path.name: path for path in sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")])}
BLOCKS = {name: blocks_of(path) for name, path in PAGES.items()}

# Commands that are not run, by a pattern at their start.
NOT_RUN = {
    r"(uv )?pip install |python -m venv ": "installs packages",
    r"make |pytest\b|python -m pytest ": "installs packages, or runs these very tests",
    r"python -m benchmarks\.": "takes minutes; tests/test_benchmarks.py imports each",
    r"python -m tools\.pictures$": "rewrites the committed pictures; the tutorial behind them is run here",
    r"hao (schedule|server|edit)\b": "runs until it is stopped; tests/flows runs it",
    r"export (PREFECT|HAO)_|prefect ": "needs a server and a worker; tests/flows takes these steps",
    r"dask |hao .* --dask ": "needs a cluster; tests/flows starts one",
}
SEARCHES = (["hao", "demo"], ["hao", "run"], ["hao", "sweep"])


def page(name):
    return PAGES[name].read_text(encoding="utf-8")


def is_run(words):
    return not any(re.match(pattern, " ".join(words)) for pattern in NOT_RUN)


def commands_of(name):
    return [words for block in BLOCKS[name] if block.action != "not run:" for words in block.commands]


def is_followed(block):
    """Study settings that name no file are tried by themselves instead."""
    if block.action is not None:
        return block.action != "not run:"
    return block.language == "python" or any(map(is_run, block.commands))


def searches(name):
    return any(words[:2] in SEARCHES and is_run(words) for words in commands_of(name))


def write_map(path, shapes, layer=None, **fields):
    placed = shapely.transform(np.array(shapes), lambda xy: xy + np.array([WEST, SOUTH]))
    columns = [np.array(values) for values in fields.values()]
    kind = shapes[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(placed), columns, list(fields), layer=layer, geometry_type=kind, crs="EPSG:32632"
    )


def write_example_files(folder):
    """The small study of tests/studies.py, and every other file that an example names."""
    write_study(folder)
    write_map(folder / "road.gpkg", [shapely.LineString([(100, 150), (275, 165), (450, 150)])])
    write_map(folder / "land.gpkg", [shapely.box(50, 120, 500, 190)], layer="easement")
    write_map(folder / "habitats.gpkg", [shapely.box(150, 180, 180, 200)], kind=["wetland"])
    write_map(folder / "parcels.shp", [shapely.box(300, 100, 400, 200)], EUR_M2=[2.5])
    write_map(folder / "streams.geojson", [shapely.LineString([(200, 50), (200, 250)])])
    spots = np.mgrid[0:560:10, 0:340:10].reshape(2, -1)
    write_map(folder / "contours.shp", shapely.points(spots.T), ELEV=knoll(*spots))
    longitude, latitude = Transformer.from_crs(32632, 4326, always_xy=True).transform(WEST + 275, SOUTH + 215)
    nest = f'<wpt lat="{latitude}" lon="{longitude}"/>'
    gpx = f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{nest}</gpx>'
    (folder / "nests.gpx").write_text(gpx, encoding="utf-8")


def prepare(name, folder):
    """The tutorial starts from nothing. Other pages take some files, or an earlier run, for granted."""
    if name != "tutorial.md":
        write_example_files(folder)
    if name in ("results.md", "warehouse.md"):
        assert main(["evaluate", str(folder / "study.toml")]) == 0
    if any(words[:2] == ["hao", "init"] for words in commands_of(name)):
        (folder / "study.toml").unlink(missing_ok=True)


def follow(name, folder, hao):
    prepare(name, folder)
    names, printed = {"__name__": "__main__"}, []
    with chdir(folder):
        for block in filter(is_followed, BLOCKS[name]):
            if block.action is not None:
                block.write(folder)
            elif block.language == "python":
                exec(compile(block.text, block.place, "exec"), names)
            printed += [hao(words) for words in block.commands if is_run(words)]
    return printed


FOLLOWED = [name for name in PAGES if any(map(is_followed, BLOCKS[name]))]


@pytest.fixture
def own_registries():
    """The examples for contributors add to them."""
    formats = list(FORMATS)
    with patch.dict(SOLVERS):
        yield
    FORMATS[:] = formats


@pytest.mark.usefixtures("own_registries")
@pytest.mark.parametrize("name", [name for name in FOLLOWED if not searches(name)])
def test_a_page_can_be_followed(name, tmp_path):
    def hao(words):
        assert main(words[1:]) == 0, shlex.join(words)

    follow(name, tmp_path, hao)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in FOLLOWED if searches(name)])
def test_a_page_with_searches_can_be_followed(name, tmp_path, prefect_url, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    printed = "".join(follow(name, tmp_path, lambda words: run_hao(words, tmp_path)))
    assert [
        block.place for block in BLOCKS[name] if block.language == "text" and block.text not in printed
    ] == []
    assert list(tmp_path.rglob("alignment.dxf"))


SETTINGS = [
    block for blocks in BLOCKS.values() for block in blocks if block.language == "toml" and not block.action
]


@pytest.mark.parametrize("block", SETTINGS, ids=lambda block: block.place)
def test_example_settings_are_a_valid_addition_to_a_study(block, tmp_path):
    write_example_files(tmp_path)
    tables, study = tomllib.loads(block.text), STUDY
    if "haul_classes" in tables:
        study = study.replace("haul = 0.004\n", "")
    if "route" in tables:
        study = study[: study.index("[baseline]")] + study[study.index("[road]") :]
    if "terrain" in tables:
        study = study.replace('[terrain]\npath = "ground.tif"\n', "")
    (tmp_path / "study.toml").write_text(study + block.text, encoding="utf-8")
    inputs = read_inputs(tmp_path / "study.toml")
    assert set(re.findall(r'path = "(.+?)"', block.text)) <= {path.name for path in inputs.files.values()}
    settings = inputs.problem.settings
    assert [key for key in tables if not getattr(settings, key, True)] == []


@pytest.mark.parametrize("name", PAGES)
def test_no_block_is_passed_over_without_a_reason(name):
    for block in BLOCKS[name]:
        assert block.action or block.language in ("sh", "python", "toml", "text", "math"), block.place
        if block.language == "text":
            assert not re.match(r"(hao|pip|python|make) [a-z-]+ \S*[-./]", block.text), block.place
    assert [words for words in commands_of(name) if is_run(words) and words[0] != "hao"] == []


def test_commands_that_are_not_run_here_exist():
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.MULTILINE)
    commands = [words for name in PAGES for words in commands_of(name)]
    assert len(commands) > 20
    for words in commands:
        if words[0] == "hao":
            app.parse_args(words[1:], exit_on_error=False)
        elif words[0] == "make":
            assert words[1] in targets
        elif words[:2] == ["python", "-m"] and "." in words[2]:
            assert (ROOT / f"{words[2].replace('.', '/')}.py").exists()


KEY_PAGES = (
    "study-file.md",
    "formats.md",
    "ground.md",
    "standards.md",
    "costs.md",
    "structures.md",
    "routes.md",
)


def test_every_study_key_is_documented():
    quoted = " ".join(re.findall(r"```.*?```|`[^`]+`", "".join(map(page, KEY_PAGES)), re.DOTALL))
    words = set(re.findall(r"\w+", quoted))
    assert [key for key in known_keys(StudyFile) if key.rpartition(".")[2] not in words] == []


def test_every_documented_key_exists():
    documented = re.findall(r"`(\w+\.\w+)`", "".join(page(name) for name in KEY_PAGES[3:] + KEY_PAGES[:1]))
    assert len(documented) > 20
    assert set(documented) - set(known_keys(StudyFile)) == set()


def test_every_public_name_is_documented():
    assert [name for name in hao_core.__all__ if f"`{name}`" not in page("library.md")] == []


def links_in(path):
    tokens = MarkdownIt().enable("table").parse(path.read_text(encoding="utf-8"))
    inline = [child for token in tokens for child in token.children or ()]
    return [link for child in inline if (link := child.attrGet("href") or child.attrGet("src"))]


def anchors_in(path):
    """As GitHub makes them from the headings."""
    tokens = MarkdownIt().parse(path.read_text(encoding="utf-8"))
    headings = [tokens[n + 1].content for n, token in enumerate(tokens) if token.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(path, link):
    file, _, anchor = link.partition("#")
    target = path.parent / file if file else path
    return target.exists() and (not anchor or anchor in anchors_in(target))


def test_links_lead_to_a_file_and_a_heading():
    links = [(path, link) for path in PAGES.values() for link in links_in(path) if ":" not in link]
    assert len(links) > 50
    assert [(path.name, link) for path, link in links if not leads_somewhere(path, link)] == []


def test_the_readme_lists_every_page():
    listed = {Path(link).name for link in links_in(PAGES["README.md"])}
    assert set(PAGES) - listed == {"README.md"}


def test_source_files_that_the_docs_name_exist():
    pattern = r"`((?:hao_core|warehouse|tasks|flows|tests|tools)/[\w/.]*)`"
    named = [path for name in PAGES for path in re.findall(pattern, page(name))]
    assert len(named) > 10
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_nothing_advises_installing_by_our_name():
    """An unrelated published package is called hao."""
    folders = ("docs", "hao_core", "warehouse", "tasks", "flows", "benchmarks", ".github")
    files = [*ROOT.glob("*.*"), *(path for folder in folders for path in (ROOT / folder).rglob("*"))]
    texts = [path for path in files if path.suffix in (".md", ".py", ".html", ".toml", ".yaml", ".yml")]
    advice = re.compile(r"""\bhao\[|\binstall (-\S+ )*["']?hao\b""", re.IGNORECASE)
    assert len(texts) > 100
    assert [path.name for path in texts if advice.search(path.read_text(encoding="utf-8"))] == []


def test_the_citation_has_the_current_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
