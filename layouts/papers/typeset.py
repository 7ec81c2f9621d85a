"""From a paper to a PDF file. Typst reads only this folder and its own fonts, and writes nothing."""

import datetime
import json
from functools import cache
from pathlib import Path
from typing import Any

import typst

from layouts.papers.blocks import Paper, Sheet, present
from shipmodel.saved.letterhead import Letterhead
from shipmodel.words import date_in_words

_FRAME = Path(__file__).with_name("frame.typ")
_BLANK = Paper("Blank", "Blank", [Sheet([{"kind": "heading", "text": "Blank"}])])


@cache
def _fonts() -> typst.Fonts:
    """Without the machine's own, so that a paper looks the same on every server."""
    return typst.Fonts(include_system_fonts=False)


def pdf(
    paper: Paper, letterhead: Letterhead, date: datetime.date | None = None, **options: Any
) -> bytes:
    content = {
        "title": paper.title,
        "ship": paper.ship,
        "date": date_in_words(date or datetime.date.today()),
        "company": letterhead.company,
        "size": letterhead.paper_size,
        "sheets": [sheet._asdict() | {"blocks": present(sheet.blocks)} for sheet in paper.sheets],
    }
    text = json.dumps(content, ensure_ascii=False, allow_nan=False)
    inputs = {
        "paper": text.encode("utf-8", "replace").decode(),
        "logo": json.dumps(list(letterhead.logo)),
    }
    return typst.compile(str(_FRAME), font_paths=_fonts(), sys_inputs=inputs, **options)


def can_draw(logo: bytes) -> bool:
    return _can_set(Letterhead(logo=logo))


def has_letters_for(company: str) -> bool:
    """An archival PDF is refused where the fonts lack a letter."""
    return _can_set(Letterhead(company), pdf_standards="a-2b")


def _can_set(letterhead: Letterhead, **options: Any) -> bool:
    try:
        pdf(_BLANK, letterhead, **options)
    except typst.TypstError:
        return False
    return True
