"""What a paper gains when it is sent to the ship."""

from layouts.papers import blocks
from layouts.papers.blocks import Paper
from shipmodel.advice.sent import CARD, Sent
from shipmodel.policy import ADVICE_HOLDS_TO_BEAUFORT
from shipmodel.words import date_in_words, listed


def as_sent(paper: Paper, sent: Sent) -> Paper:
    """The date, the sender and the note stand under its title."""
    words = [f"Sent on {date_in_words(sent.date)} by {sent.sender}.", f" {sent.note}"]
    stamp = [blocks.paragraph("", *words)]
    asked = [mode.phrase for s in sent.settings if s.is_change for mode in (s.advised, s.before)]
    weather = "" if sent.kind == CARD else ", unless the leg assumes more,"
    request = f"Name the mode in each noon report: {listed([*dict.fromkeys(asked)], 'or')}. Above Beaufort {ADVICE_HOLDS_TO_BEAUFORT}{weather} the master chooses the mode."
    first, *others = paper.sheets
    title, *rest = first.blocks
    lines = [title, *stamp, *rest, blocks.small(request if asked else "")]
    return paper._replace(sheets=[first._replace(blocks=lines), *others])
