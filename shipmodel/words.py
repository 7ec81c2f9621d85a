"""Pieces of sentences that pages, printouts and commands share."""

import datetime
import math
from collections.abc import Sequence


def listed(parts: Sequence[str], last_joint: str = "and") -> str:
    """
    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    return f" {last_joint} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "report"), counted(1200, "report")
    ('1 report', '1,200 reports')
    """
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def date_in_words(date: datetime.date) -> str:
    """
    >>> date_in_words(datetime.date(2027, 3, 1))
    '1 March 2027'
    """
    return f"{date.day} {date:%B %Y}"


def rounded(usd: float) -> float:
    """To three figures, which is all that an estimate bears."""
    return float(f"{usd:.3g}") if abs(usd) >= 1 else 0.0


def usd_in_round_figures(usd: float) -> str:
    """
    >>> usd_in_round_figures(123_456)
    '123,000 USD'
    """
    return f"{rounded(usd):,.0f} USD"


def range_in_words(low: float, high: float) -> str:
    """To two figures of the larger end.

    >>> range_in_words(-43, 1234)
    '0 to 1,200'
    """
    if not math.isfinite(low + high):
        return "–"
    decimals = min(1 - math.floor(math.log10(max(abs(low), abs(high), 1))), 1)
    ends = (f"{round(end, decimals):z,.{max(decimals, 0)}f}" for end in (low, high))
    return " to ".join(ends).replace("-", "−")
