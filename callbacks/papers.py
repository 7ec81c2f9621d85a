"""The action that downloads a paper, under the company's letterhead."""

from collections.abc import Callable

from dash import html

from callbacks.page import Download, Request, View
from callbacks.saving import file_stem
from layouts.common import widgets
from layouts.common.widgets import Component
from layouts.papers.blocks import Paper
from layouts.papers.typeset import pdf
from shipmodel.saved.letterhead import saved_letterhead

_MOST_NAME_CHARACTERS = 60  # a file's name may have only 255 bytes


def button(words: str, name: str) -> Component:
    """For the action `name`, on a line of its own."""
    return html.Div(widgets.action(words, name, kind="primary"), className="actions")


def file_name(ship_name: str, title: str) -> str:
    words = title.lower().replace("'", "")
    return f"{file_stem(ship_name[:_MOST_NAME_CHARACTERS])}-{file_stem(words)}.pdf"


def action(paper_of: Callable[[View], Paper]) -> Callable[[Request], Download]:
    def download(request: Request) -> Download:
        paper = paper_of(request.view.checked())
        return Download(file_name(paper.ship, paper.title), pdf(paper, saved_letterhead()))

    return download
