"""The code blocks of a Markdown page, and how a reader would follow them. CONTRIBUTING.md has the rules."""

import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
_MARK = re.compile(r"<!-- (save as|add to|not run:) (\S.*?) -->")


@dataclass(frozen=True)
class CodeBlock:
    """`action` and `target` come from a comment just above the block, such as `<!-- save as a.csv -->`."""

    place: str
    language: str
    text: str
    action: str | None = None
    target: str = ""

    @property
    def commands(self) -> list[list[str]]:
        lines = self.text.splitlines() if self.language == "sh" else []
        return [words for line in lines if (words := shlex.split(line, comments=True))]

    def write(self, folder: Path) -> None:
        with (folder / self.target).open("a" if self.action == "add to" else "w", encoding="utf-8") as file:
            file.write("\n" * (self.action == "add to") + self.text)


def blocks_of(page: Path) -> list[CodeBlock]:
    tokens = MarkdownIt().parse(page.read_text(encoding="utf-8"))
    blocks = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type in ("fence", "code_block") and token.map:
            mark = _MARK.fullmatch(before.content.strip()) if before else None
            place = f"{page.name}:{token.map[0] + 1}"
            blocks.append(CodeBlock(place, token.info, token.content, *(mark.groups() if mark else ())))
    return blocks


def run_hao(words: list[str], folder: Path) -> str:
    """Runs a `hao` command in `folder`, and returns what it printed to stdout."""
    done = subprocess.run(
        [sys.executable, "-P", "-X", "utf8", "-m", "flows.cli", *words[1:]],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(f"`{shlex.join(words)}` ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout
