"""The manual's Markdown as HTML. Its files keep their paths, so that its links work unchanged."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt

APP = Path(__file__).resolve().parents[1]
INDEX = "README.md"


@dataclass(frozen=True)
class ManualPage:
    title: str
    html: SafeString


@cache
def manual_files() -> dict[str, Path]:
    """By their path in a checkout. The wheel carries them inside this app."""
    root = APP / "manual" if (APP / "manual").is_dir() else APP.parent
    found = [root / INDEX, *sorted((root / "docs").rglob("*.*"))]
    return {path.relative_to(root).as_posix(): path for path in found}


@cache
def manual_page(name: str) -> ManualPage:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(manual_files()[name].read_text(encoding="utf-8"))
    headings = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            headings.append(tokens[index + 1].content)
            token.attrSet("id", re.sub(r"[^\w -]", "", headings[-1].lower()).replace(" ", "-"))
    html = markdown.renderer.render(tokens, markdown.options, {})
    # What may be wider than the screen scrolls, also by keyboard.
    frame = '<div class="table-responsive" tabindex="0" role="group" aria-label="{}">'
    html = html.replace("<table>", format_html(frame + '<table class="table">', headings[0]))
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return ManualPage(headings[0], mark_safe(html))


def manual_contents() -> list[tuple[str, str]]:
    """The path and title of each page, in the order of the README's table."""
    table = manual_files()[INDEX].read_text(encoding="utf-8").partition("## The manual")[2]
    listed = re.findall(r"\]\((docs/[\w-]+\.md)", table)
    names = dict.fromkeys([INDEX, *listed, *manual_files()])
    return [(name, manual_page(name).title) for name in names if name.endswith(".md")]
