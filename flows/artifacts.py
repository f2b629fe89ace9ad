"""Summaries for Prefect's UI."""

import re
from collections.abc import Sequence

from prefect.artifacts import create_markdown_artifact

from flows.summary import cost_table, remarks
from warehouse.runs.publishing import Published
from warehouse.store.keys import key_of


def _plain(text: str) -> str:
    """A user's text must not become a link, an image, HTML or another cell."""
    return re.sub(r"[\\`*_\[\]<>|#&!~@$]|:(?=/)|(?<=www)\.", r"\\\g<0>", " ".join(text.split()))


def publish_table(title: str, rows: Sequence[Sequence[str]], lines: Sequence[str] = ()) -> None:
    """The first row has the headings. Artifacts with one title form one history in the UI."""
    table = ["| " + " | ".join(map(_plain, row)) + " |" for row in rows]
    table.insert(1, "|---" * len(rows[0]) + "|")
    markdown = "\n\n".join([f"# {_plain(title)}", "\n".join(table), *map(_plain, lines)])
    words = re.findall(r"[a-z0-9]+", title.lower()[:60])
    create_markdown_artifact(markdown, key="-".join(["hao", *words, key_of(title)[:6]]))


def publish_summary(published: Published) -> None:
    run = published.run
    closing = f"Run {run.id} took {run.result.run.solves:,} solves. Results: {published.files[0]}"
    title = f"{run.source.study} {run.source.variant}".strip()
    publish_table(title, cost_table(run), [*remarks(run), closing])
