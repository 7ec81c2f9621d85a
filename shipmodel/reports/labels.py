"""What the words in a log say of each row. Only the codes of ports are kept: words may name people."""

import re
from collections.abc import Callable
from functools import reduce

import numpy as np
import pandas as pd

from shipmodel.reports.cells import PORTS, coded, packed_port
from shipmodel.reports.readers.log import RawLog

OTHER = "other"  # the mode on trial, where the log does not say which it is
# The first match wins.
_ACTIVITIES = {
    "docking": r"dry.?dock|ship.?yard|^dd$",
    "cleaning": r"(hull|under.?water|u/?w|bottom).{0,3}(clean|scrub)|clean\w* (of )?(the )?hull",
    "anchor": r"anchor|drift",
    "cargo": r"load|disch|cargo",
}
_CONDITIONS = {
    "ballast": r"\bballast\b(?! ?(water|exch))|^b$|^empty$",
    "laden": r"\b(laden|loaded)\b|^l$",
}
_CONTROLS = {
    "constant-revolution": r"(const|fixed)\w*\W*(rpm|rev|speed)",
    "constant-pitch": r"(const|fixed|design)\w*\W*pitch",
    "combinator": r"combi|variable\W*(rpm|speed)",
    "optimal": r"optim",
}
_GENERATIONS = {
    "sg-fc": r"sg\W*fc|converter",
    "whr": r"\bwhr\b|waste\W*heat",
    "boost": r"boost",
    "pti-spare": r"(\bpti|electric\W*drive)\W*((and|with)\W+(a\W+)?)?spare",
    "pti": r"\bpti\b|electric\W*drive",
    "aux": r"\baux|gen.?set|\b(dg|ae)s?\b|\b(pto|sg|generator)\W*off",
    "pto": r"\b(pto|sg)\b|shaft\W*gen",
}
_USUAL = r"base\w*|old|today\w*|usual|normal|standard|before|ref\w*|a|off|no|false|0(\.0)?"
_PORT_CODE = r"[A-Z]{2}( ?[A-Z2-9]{3})?"  # a UN/LOCODE, or only its country
_NO_PORT_YET = r"(?i)tb[acdn]|(for )?orders?|unknown|n/a|\W*"
_MOSTLY = 0.9


def cells_of(raw: RawLog) -> dict[str, pd.Series]:
    told = {
        "condition": [
            *_told(raw, "condition", _CONDITIONS),
            *_told(raw, "event", _CONDITIONS),
        ],
        "event": _told(raw, "event", _ACTIVITIES),
        "control": [*_told(raw, "mode", _CONTROLS), *_on_trial(raw)],
        "generation": _told(raw, "mode", _GENERATIONS),
    }
    words = {name: coded(reduce(_or_else, texts), name) for name, texts in told.items() if texts}
    return words | _ports(raw)


def _or_else(texts: pd.Series, others: pd.Series) -> pd.Series:
    return texts.where(texts != "", others)


def _each(texts: pd.Series, meaning: Callable[[str], object], blank: object) -> pd.Series:
    codes, distinct = pd.factorize(texts)
    meanings = [*(meaning(str(text)) for text in distinct), blank]
    return pd.Series(np.array(meanings, dtype=object)[codes], texts.index, dtype=object)


def _told(raw: RawLog, role: str, patterns: dict[str, str]) -> list[pd.Series]:
    """What each column of the role says, the best first."""

    def meaning(text: str) -> str:
        words = text.casefold().replace("_", " ")
        return next((name for name, pattern in patterns.items() if re.search(pattern, words)), "")

    return [_each(column.values, meaning, "") for column in raw.all_of(role)]


def _on_trial(raw: RawLog) -> list[pd.Series]:
    """Of two labels such as "old" and "new", or A and B."""
    for column in raw.all_of("mode"):
        labels = {str(text).casefold() for text in column.values.dropna().unique()}
        usual = {label for label in labels if re.fullmatch(_USUAL, label)}
        if len(labels) == 2 and len(usual) == 1:
            meaning = {label: "" if label in usual else OTHER for label in labels}
            return [column.values.str.casefold().map(meaning).fillna("").astype(object)]
    return []


def _ports(raw: RawLog) -> dict[str, pd.Series]:
    """Both ends of the voyage. Nothing, unless the ports are given as codes."""

    def packed(port: str) -> float:
        return packed_port(port.replace(" ", "")) if re.fullmatch(_PORT_CODE, port) else np.nan

    ends = {}
    for role in filter(raw.all_of, PORTS):
        given = raw.first(role)
        is_open = _each(given, lambda port: bool(re.fullmatch(_NO_PORT_YET, port)), True)
        given = given.mask(is_open.astype(bool))
        ends[role] = _each(given, packed, np.nan).astype(float)
        if ends[role].count() < _MOSTLY * given.count():  # names, some of five letters
            return {}
    return ends
