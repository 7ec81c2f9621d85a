"""Whether a heading names burnt fuel. Every word of it must be accounted for, or it stays in doubt."""

import re
import unicodedata
from functools import lru_cache

from shipmodel.files import cells
from shipmodel.files.log_roles import (
    FUEL_OIL,
    IGNORED,
    ColumnReading,
    FuelForm,
    Guess,
    Source,
    guessed,
)

_KINDS = {
    "LNG": "lng|bog|gas",
    "propane": "lpgp?|propane",
    "butane": "lpgb|butane",
    "methanol": "methanol|meoh",
    "ethanol": "ethanol",
    "MDF": "(?:u?ls)?(?:mgo|mdo)|mdf|dma|gasoil|diesel|do|go|hvo|fame|b100",
    "LFO": "lfo",
    "HFO": r"(?:[vu]?ls|hs|s)?hfo|(?:[vu]?l|h)sfo|(?:ifo|rmg|rme|rmk)(?:[1-7]\d0)?|b\d\d|bio(?:fuel)?",
}
_CONSUMERS = {
    "main_fuel": "me|main|propulsion",
    "aux_fuel": "aux(?:iliary|iliaries)?|aes?|dgs?|ges?|gen(?:sets?|erators?)?",
    "boiler_fuel": "boil(?:ers?)?|blr",
    "incinerator": "incin(?:erator)?",
    "inert gas": "igg",
    "gas combustion unit": "gcu",
    "emergency generator": "emergency|emcy",
}
_AMOUNTS = {
    "t": "m?t|(?:metric)?ton(?:ne)?s?",
    "kg": "kgs?|kilograms?",
    "m3": "m3|cbm|cum",
    "l": "l|lt|ltrs?|lit(?:re|er)s?",
}
_TIMES = {"/h": "h|hr|hour", "/day": "d|day|24hr?s?"}
_WORDS = {
    "name": "|".join(_KINDS.values()),
    "consumer": "|".join(_CONSUMERS.values()),
    "engine": "eng(?:ines?)?",
    "burnt": "consum(?:ptions?|tion|ed|pt?)?|cons|burn(?:t|ed)|used|usage|foc",
    "fuel": "fuel|fo",
    "rate": "rate|flow(?:rate)?|current|instant(?:aneous)?",
    "counter": "counters?|totali[sz]er|cumul(?:ative)?|accum(?:ulated)?|(?:flow)?meters?|tot",
    "stock": "rob|stock|onboard|remaining",
    "part": "outbound|inbound|outward|return|sea|port|harbou?r|anchor(?:age)?|berth|man(?:oeuvr|euver)ing|sailing|steaming|idle|fullspeed|stbd|starboard|ps|sb|(?:non)?eca",
    "plain": r"total|daily|day|24h(?:ou)?r?s?|oil|mass|volume|of|for|in|at|no|nr|per|all|sum|qty|quantity|amount|actual|reported|measured|net|av(?:era)?ge?|mean|since|last|report|noon|today|ship|vessel|heavy|marine",
    "number": r"\d{1,2}",
}
_GRADE = (
    r"(?i)(?<=fo|go|mg)[ _(]*([0-3][.,]\d+ ?% ?s?|[13]80( ?cst)?)\b|(?<=fo|go)[ _(]*[0-3][.,]\d+ ?%"
)
# Words that settle it. Without one of them a strange word leads to a question, never to a total.
_OTHER_THINGS = (
    r"price|cost|usd|eur|sul(ph|f)ur|visc|press|temp|densit|rack|index|flag|type|grade|mode|status|using|bdn|ref|level|tank"
    r"|sfoc|sfc|specific|calor|lcv|lhv|factor|percent|pct|ratio|effic|co2|emission|receiv|bunker|deliver|transfer|sludge|cyl|lub|system"
    r"|water|fresh|urea|power|energy|electric|project|charter|allow|warrant|order|budget|expect|target|heating|cooling|mile|running|\b(fw|c?lo)\b"
)


def fuel_kind(words: str) -> str:
    """The one of LOG_FUELS that the words name, or ""."""
    names = [word for kind, word in _classified(_tokens(words)) if kind == "name"]
    return _which(_KINDS, names[-1]) if names else ""


def _which(patterns: dict[str, str], word: str) -> str:
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, word)), "")


def _tokens(heading: str) -> list[str]:
    text = re.sub(_GRADE, " ", unicodedata.normalize("NFKC", heading)).replace("%", " pct ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text).casefold()
    text = re.sub(r"(?<![a-z])([madgf])[/.]([ego])(?![a-z])", r"\1\2", text)
    tokens = " ".join(re.findall(r"[^\W_]+", text))
    for phrase, word in (
        ("diesel gen", "gen"), ("inert gas", "igg"), ("gas oil", "gasoil"), ("on board", "onboard"),
        ("full speed", "fullspeed"), ("non eca", "noneca"), ("metric ton", "ton"),
    ):  # fmt: skip
        tokens = tokens.replace(phrase, word)
    return tokens.split()


@lru_cache(maxsize=4096)
def _parts_of(token: str) -> tuple[tuple[str, str], ...]:
    """A token such as "mehfocons" as known words, each with its kind; nothing if it is not made of them."""
    for end in range(min(len(token), 16), 0, -1):
        if kind := _which(_WORDS, token[:end]):
            if end == len(token):
                return ((kind, token),)
            if not (kind == "number" and token[end].isdigit()) and (rest := _parts_of(token[end:])):
                return ((kind, token[:end]), *rest)
    return ()


def _classified(tokens: list[str]) -> list[tuple[str, str]]:
    return [part for token in tokens for part in _parts_of(token[:60]) or [("strange", token)]]


def _without_unit(tokens: list[str]) -> tuple[list[str], str]:
    """The unit may stand anywhere after the first word."""
    for start in range(1, len(tokens)):
        for end in range(min(start + 3, len(tokens)), start, -1):
            words = "".join(tokens[start:end]).replace("tpd", "td").replace("lph", "lh")
            for amount, spelling in _AMOUNTS.items():
                found = re.fullmatch(
                    f"(?:{spelling})(?:(?:per)?({'|'.join(_TIMES.values())}))?", words
                )
                if found:
                    return tokens[:start] + tokens[end:], amount + _which(_TIMES, found[1] or "")
    return tokens, ""


def guess(heading: str) -> Guess | None:
    """None if the heading has nothing to do with fuel."""
    tokens, unit = _without_unit(_tokens(heading))
    words = _classified(tokens)
    said = {kind: [word for each, word in words if each == kind] for kind in (*_WORDS, "strange")}
    names = [
        name for name in said["name"] if name not in ("do", "go", "gas") or not said["strange"]
    ]
    is_machines_mass = unit and (said["consumer"] or said["engine"]) and not said["strange"]
    if not (
        names
        or said["burnt"]
        or said["fuel"]
        or is_machines_mass
        or re.search("fuel|consum", cells.key(heading))
    ):
        return None
    if said["stock"] and not said["strange"] and unit in ("", "t"):
        return Guess(ColumnReading("stock", "t"), fuel_like=True)
    is_cargo = "cargo" in said["strange"] and not said["burnt"]
    if said["stock"] or is_cargo or re.search(_OTHER_THINGS, " ".join(said["strange"])):
        return Guess(IGNORED, fuel_like=True)

    consumers = [_which(_CONSUMERS, word) for word in said["consumer"]]
    # "Aux boiler" is a boiler, and "emergency generator" is none of the gensets.
    consumer = max(
        consumers,
        key=list(_CONSUMERS).index,
        default="main_fuel" if said["engine"] else "total_fuel",
    )
    numbers = said["number"]
    if logger := re.match(
        r"(?:consump|eng)([12])(?![a-z\d])", " ".join(tokens)
    ):  # one make numbers its meters so
        consumer, numbers = ("main_fuel", "aux_fuel")[int(logger[1]) - 1], numbers[1:]
    role = consumer if consumer.endswith("_fuel") else "boiler_fuel"
    fuel = _which(_KINDS, names[-1]) if names else ""
    split = "number" * bool(numbers) + "part" * bool(said["part"])
    is_fuel_oil = (
        re.search(r"\b(fo|fuel oil)\b", " ".join(word for _, word in words))
        and "total" not in said["plain"]
    )
    source = Source(
        consumer,
        " ".join(names) or FUEL_OIL * bool(is_fuel_oil),
        split,
        " ".join([*numbers, *said["part"]]),
    )
    strange = tuple(said["strange"])
    if (per := re.search(r"\bper (day|hour)\b", " ".join(tokens))) and "/" not in unit:
        unit, strange = (
            (unit or "t") + _which(_TIMES, per[1]),
            tuple(word for word in strange if word != "hour"),
        )
    if said["rate"] and "/" not in unit:
        strange += (said["rate"][0],)  # it says nothing of the time
    if "propulsion" in said["consumer"] and not unit:
        unit = "t/day"
    is_counter = said["counter"] and "/" not in unit
    meaning = ColumnReading(role, (unit or "t") + " total" * bool(is_counter), fuel)
    forms = {
        FuelForm.COUNTER: is_counter,
        FuelForm.RATE: meaning.is_rate,
        FuelForm.AT_FULL_SPEED: "fullspeed" in said["part"],
        FuelForm.BY_FUEL: names,
        FuelForm.BY_PART: split,
    }
    return Guess(
        meaning,
        guessed(next((form for form, holds in forms.items() if holds), FuelForm.IN_ALL)),
        source=source,
        fuel_like=True,
        names_unit=bool(unit),
        says_burnt=bool(said["burnt"]),
        names_machine_and_fuel=bool((said["consumer"] or "total" in said["plain"]) and names)
        and words[-1][0] != "number",
        strange_words=strange,
    )
