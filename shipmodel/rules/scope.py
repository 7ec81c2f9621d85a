"""How much of a passage or a stay the EU ETS, FuelEU and the UK ETS count, by its ports."""

import math
import re
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.rules.common import Scope, constants

__all__ = ["DATA", "Scope", "is_call_unsure", "is_port_code", "scopes"]

DATA = constants("scope")
_PORT_CODE = r"[A-Z]{2}(?:[A-Z2-9]{3})?"  # a country, or a UN/LOCODE
_TRANSHIPS = "container-ship"
_OUTERMOST = {code: state for state, codes in DATA["outermost"].items() for code in codes}


class _Place(NamedTuple):
    state: str  # of the EEA; empty outside it
    is_outermost: bool
    uk_part: str  # empty outside the UK

    @property
    def is_in_eu(self) -> bool:
        return self.state in DATA["eu"]


@dataclass
class _Part:
    """One passage from berth to berth, or one stay, which has its port at both ends."""

    start: str
    end: str
    is_stay: bool
    rows: list[int] = field(default_factory=list)


def scopes(
    from_port: pd.Series,
    to_port: pd.Series,
    at_berth: pd.Series,
    year: int | pd.Series,
    ship_type: str,
) -> pd.DataFrame:
    """The columns of `Scope` for stretches in order of time, NaN where a port is not known.

    A port is a UN/LOCODE, a country code or "". Time at anchor before arrival is not `at_berth`.
    A stay has its port in both columns, or none, or the ports of the passage before or after it.
    A blank destination is the port of the next stay or departure.

    `year` is one year, a Series of years or a Series of times. Only times can leave out the first
    half of 2026, before the UK ETS began.
    """
    parts = _parts(_codes(from_port), _codes(to_port), at_berth.to_numpy(bool).tolist())
    _fill_blanks(parts)
    calls = _between_calls(parts) if ship_type == _TRANSHIPS else parts
    shares = np.full((len(from_port), len(Scope._fields)), math.nan)
    is_exempt = np.zeros(len(from_port), bool)
    for place, (part, call) in enumerate(zip(parts, calls, strict=True)):
        if call.start and call.end:
            shares[part.rows, :2] = _eu_shares(call)
            around = calls[max(place - 1, 0) : place + 2] if call.is_stay else [call]
            is_exempt[part.rows] = any(_exempts(other, call) for other in around)
        if part.start and part.end:
            shares[part.rows, 2] = _uk_share(part)
    when = pd.Series(year, from_port.index)
    if pd.api.types.is_datetime64_any_dtype(when):
        years, before_uk = when.dt.year, when.dt.tz_localize(None) < str(DATA["uk"]["starts"])
    else:
        years, before_uk = when, when < DATA["uk"]["starts"].year
    shares[is_exempt & (years <= DATA["outermost_exempt_until"]).to_numpy(), 0] = 0
    shares[before_uk.to_numpy(), 2] = 0
    shares[np.isnan(shares).any(axis=1)] = math.nan
    return pd.DataFrame(shares, from_port.index, list(Scope._fields))


def is_port_code(text: str) -> bool:
    """In capitals, since a name such as Brest would pass for a port of Brazil."""
    return bool(re.fullmatch(_PORT_CODE, text)) and text[:2] in _countries()


def is_call_unsure(first_port: str, last_port: str, ship_type: str) -> bool:
    """Whether the scope depends on a port before the first or after the last."""
    return ship_type == _TRANSHIPS and bool({first_port, last_port} & {*DATA["transhipment"]})


@cache
def _countries() -> set[str]:
    """XZ is UN/LOCODE's own, for installations in international waters."""
    lines = (files("tzdata.zoneinfo") / "iso3166.tab").read_text("utf-8").splitlines()
    return {"XZ", *(line[:2] for line in lines if not line.startswith("#"))}


def _codes(ports: pd.Series) -> list[str]:
    codes = ports.astype(object).fillna("").astype(str).str.replace(" ", "").str.upper()
    return list(codes.where(codes.str.fullmatch(_PORT_CODE), ""))


def _parts(starts: list[str], ends: list[str], at_berth: list[bool]) -> list[_Part]:
    parts: list[_Part] = []
    for row, (start, end, is_stay) in enumerate(zip(starts, ends, at_berth, strict=True)):
        last = parts[-1] if parts else None
        port = _port_of_stay(start, end, last) if is_stay else ""
        part = _Part(port, port, True) if is_stay else _Part(start, end, False)
        if last and _goes_on(last, part):
            last.start, last.end = last.start or part.start, last.end or part.end
        else:
            parts.append(part)
        parts[-1].rows.append(row)
    return parts


def _port_of_stay(start: str, end: str, last: _Part | None) -> str:
    """Under the ports of the passage before it she has arrived, and under others not yet left."""
    if last and last.is_stay:
        return last.end if last.end in (start, end) else start or end
    has_arrived = last is not None and start == last.start
    return end if has_arrived else start or end


def _goes_on(last: _Part, part: _Part) -> bool:
    if last.is_stay or part.is_stay:
        return last.is_stay == part.is_stay and len({last.end, part.end} - {""}) < 2
    is_same = last.start == part.start and (last.end == part.end or "" in (last.end, part.end))
    # Two ports of one country may both be given by its code, so that is a passage of its own.
    waits_to_berth = part.start == part.end == last.end and len(part.end) > 2
    return is_same or waits_to_berth


def _fill_blanks(parts: list[_Part]) -> None:
    """A passage without either port stays unknown, since it may stand for many."""
    for after, part in pairwise(reversed(parts)):
        if not part.end and (part.start or part.is_stay):
            part.end = after.start
            part.start = part.start or after.start
    for before, part in pairwise(parts):
        if not part.start and (part.end or part.is_stay):
            part.start = before.end
            part.end = part.end or before.end


def _between_calls(parts: list[_Part]) -> list[_Part]:
    """Each part as the voyage that it belongs to, where a transhipment port is no port of call.

    With nothing known beyond such a port, it counts as any port outside the EU.
    """
    calls = [_Part(part.start, part.end, part.is_stay) for part in parts]
    hubs = DATA["transhipment"]
    joined = [
        (before, after)
        for before, after in pairwise(calls)
        if before.end in hubs and after.start == before.end
    ]
    for before, after in joined:
        after.start, after.is_stay = before.start or after.start, False
    for before, after in reversed(joined):
        before.end, before.is_stay = after.end or before.end, False
    return calls


def _place(code: str) -> _Place:
    country, uk = code[:2], DATA["uk"]
    if state := _OUTERMOST.get(code) or _OUTERMOST.get(country):
        return _Place(state, True, "")
    if country == uk["country"]:
        return _Place("", False, "NI" if code in uk["northern_ireland"] else "GB")
    is_inside = (country in DATA["eu"] or country in DATA["eea"]) and code not in DATA["outside"]
    return _Place(country if is_inside else "", False, "")


def _eu_shares(part: _Part) -> tuple[float, float]:
    """Of the EU ETS before any exemption, and of FuelEU. Each end inside counts for a half."""
    ends = _place(part.start), _place(part.end)
    is_halved = not part.is_stay and any(end.is_outermost for end in ends)
    fueleu = 0.5 if is_halved else sum(end.is_in_eu for end in ends) / 2
    return sum(bool(end.state) for end in ends) / 2, fueleu


def _exempts(voyage: _Part, part: _Part) -> bool:
    """A voyage between an outermost region and its own state is exempt, with the stays at its ends."""
    start, end = _place(voyage.start), _place(voyage.end)
    is_exempt = start.state == end.state and (start.is_outermost or end.is_outermost)
    return is_exempt and not voyage.is_stay and _place(part.start).state == start.state


def _uk_share(part: _Part) -> float:
    start, end = _place(part.start).uk_part, _place(part.end).uk_part
    if not (start and end):
        return 0.0
    return 1.0 if start == end else 0.5
