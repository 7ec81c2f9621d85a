"""Whether a heading names burnt fuel. Every word of it must be accounted for, or it stays in doubt."""

import re
import unicodedata
from functools import lru_cache

from shipmodel.files import cells
from shipmodel.reports.readers.roles import (
    FUEL_OIL,
    GRADES,
    IGNORED,
    ColumnReading,
    FuelForm,
    Guess,
    Source,
    guessed,
)

_OTHER_BIOFUEL = "biofuel"
_WHICH_BIOFUEL = (
    "names a biofuel whose share and price are not known, so choose the fuel that it counts as"
)
_KINDS = {
    # Of several names in one heading, these go first: "B30 VLSFO" is B30.
    "B30": "b30",
    "B100": "b100|fame",
    _OTHER_BIOFUEL: r"b\d\d|bio(?:fuel)?|hvo|lbg",
    "HSFO": "hsh?fo",
    "LNG": "lng|bog|gas",
    "propane": "lpgp?|propane",
    "butane": "lpgb|butane",
    "methanol": "methanol|meoh",
    "ethanol": "ethanol",
    "ethane": "ethane",
    "MDF": "(?:u?ls)?(?:mgo|mdo)|mdf|dma|gasoil|diesel|do|go",
    "LFO": "(?:[vu]?ls)?lfo",
    "HFO": r"(?:[vu]?ls|s)?hfo|[vu]?lsfo|(?:ifo|rmg|rme|rmk)(?:[1-7]\d0)?",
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
_GALLON = "gal(?:lon)?s?"
_QUANTITIES = {
    "t": "m?t|(?:metric)?ton(?:ne)?s?",
    "kg": "kgs?|kilo(?:gram(?:me)?)?s?",
    "g": "gram(?:me)?s?",
    "lb": "lbs?|pounds?",
    "m3": "m ?3|cbm|cum|kl|cubic met(?:re|er)s?",
    "l": "l|lt|ltrs?|lit(?:re|er)s?|dm3",
    "ml": "ml|cm3",
    "USgal": f"(?:us|u s) ?(?:{_GALLON}|g)|{_GALLON} us",
    "impgal": f"(?:imp(?:erial)?|uk) ?{_GALLON}|{_GALLON} (?:imp(?:erial)?|uk)",
    "gal": _GALLON,
    "bbl": "bbls?|barrels?",
}
_GALLONS = ("USgal", "impgal")
_WHICH_GALLON = "is in gallons, and an imperial one is a fifth larger than a US one"
_TIMES = {
    "/h": "h|hrs?|hour",
    "/day": "d|day|24 ?h(?:ou)?r?s?",
    "/min": "min(?:ute)?",
    "/s": "s|sec(?:ond)?",
}
_TIME = "|".join(_TIMES.values())
# Run together, an s is a plural or the sulphur of LS, and no second.
_PER_TIME = f"(?:(?: ?per ?| |p|(?!s$))({_TIME}))?"
_SHORT_UNITS = {"gph": "gal h", "gpm": "gal min", "gpd": "gal d", "lpm": "l min", "bpd": "bbl d"}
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
_OF_A_CONSUMER = ("consumer", "engine", "number", "part", "plain")
_GRADE = (
    r"(?i)(?<=fo|go|mg)[ _(]*([0-3][.,]\d+ ?% ?s?|[13]80( ?cst)?)\b|(?<=fo|go)[ _(]*[0-3][.,]\d+ ?%"
)
# Words that settle it. Without one of them a strange word leads to a question, never to a total.
_OTHER_THINGS = (
    r"price|cost|usd|\beur|visc|densit|sfoc|sfc|specific|calor|lcv|lhv|percent|pct|\bratio|effic|co2|emission|receiv|deliver|transfer"
    r"|bunkered|bunkering|sludge|cyl|lub|water|fresh|urea|project|charter|allow|warrant|order|budget|expect|target|mile"
    r"|bilge|slop|garbage|sewage|\b(fw|c?lo|cp|kwh|nm|[ns]ox)\b|system$"
)
# These settle it too, but not in a heading that otherwise reads as burnt fuel with its unit.
_LIKELY_OTHER_THINGS = (
    r"sul(ph|f)ur|press|temp|rack|index|flag|type|grade|mode|status|using|bdn|ref|level|tank|factor|bunker|system|power|energy"
    r"|electric|heating|cooling|running|quality|changeover|valve|alarm|exh|feed|condens|ballast|\b(air|steam|speed|rpm|load|use)\b"
)
_SIDE_WORK = r"heat|clean|pump"
# What else ships report. These words only spare a question about a heading that names no fuel.
_OTHER_MASSES = r"\b(cargo|ballast|tank|level|bunker|steam|feed|condens|evap|produc|waste|exh|air\b|dwt|constant)|weight"
_OTHER_FIGURES = (
    r"\b(trim|heel|list|slip|swell|wave|wind|weather|current|tide|depth|ukc|course|head|dir|angle|rudder|baro|humid|visib"
    r"|dist(?!ill)|dra(f|ugh)t|crew|person|rev|torque|volt|freq|amp|scav|turbo|zone|hour|time|count|voy)"
    r"|\b(gm|tc|pob|teu|id|days?|hrs?|rh|min|[cfhkm]|deg|m?bar|[hkm]pa|psi|[km]w|hz|kn|kts?|km|cm|ft|bft|cst|ppm)\b"
)


def fuel_kind(words: str) -> str:
    """The one of LOG_FUELS that the words name, or ""."""
    return "" if is_other_biofuel(words) else _fuel_of(_names(words))


def is_other_biofuel(words: str) -> bool:
    return _fuel_of(_names(words)) == _OTHER_BIOFUEL


def _names(words: str) -> list[str]:
    return [word for kind, word in _classified(_tokens(words)) if kind == "name"]


def _fuel_of(names: list[str]) -> str:
    named = [_which(_KINDS, name) for name in names]
    exact = [fuel for fuel in _KINDS if fuel in named and fuel in (*GRADES, _OTHER_BIOFUEL)]
    return next(iter(exact or named[-1:]), "")


def _which(patterns: dict[str, str], word: str) -> str:
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, word)), "")


def _tokens(heading: str) -> list[str]:
    text = re.sub(_GRADE, " ", unicodedata.normalize("NFKC", heading)).replace("%", " pct ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text).casefold()
    text = re.sub(r"(?<![a-z])([madgfl])/([egow])(?![a-z])", r"\1\2", text)
    text = re.sub(r"(?<![a-z/])[a-z](\.[a-z])+(?![a-z/])", lambda m: m[0].replace(".", ""), text)
    # A g is a gram only where a unit stands, and "kg h-1" is kg/h.
    text = re.sub(
        r"(?<=[(\[])g(?=[)\]])|(?<![a-z/])g(?=[/_](s|sec|min|h|hr|d|day)\b)", "gram", text
    )
    text = re.sub(rf"\b({_TIME})\^?[-\u2212]1\b", r"\1", text)
    tokens = " ".join(_SHORT_UNITS.get(word, word) for word in re.findall(r"[^\W_]+", text))
    for phrase, word in (
        ("diesel gen", "gen"), ("inert gas", "igg"), ("gas oil", "gasoil"), ("on board", "onboard"),
        ("full speed", "fullspeed"), ("non eca", "noneca"), ("metric ton", "ton"),
    ):  # fmt: skip
        tokens = tokens.replace(phrase, word)
    return _with_names_joined(tokens.split())


def _with_names_joined(tokens: list[str]) -> list[str]:
    """Loose letters that spell a fuel are that fuel. In L/S MGO they are no litres a second."""
    for start in range(len(tokens)):
        for end in range(min(start + 6, len(tokens)), start + 1, -1):
            letters, name = tokens[start : end - 1], "".join(tokens[start:end])
            if all(len(each) == 1 for each in letters) and _which(_KINDS, name):
                return [*tokens[:start], name, *_with_names_joined(tokens[end:])]
    return tokens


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
    """A quantity, perhaps over a time. It may stand anywhere after the first word."""
    for start in range(1, len(tokens)):
        for end in range(min(start + 5, len(tokens)), start, -1):
            for quantity, spelling in _QUANTITIES.items():
                if found := re.fullmatch(f"(?:{spelling}){_PER_TIME}", " ".join(tokens[start:end])):
                    return tokens[:start] + tokens[end:], quantity + _which(_TIMES, found[1] or "")
    return tokens, ""


def _split(heading: str) -> tuple[list[str], str]:
    """The words and the unit, whose time may stand apart, as in "fuel per day (kg)"."""
    tokens, unit = _without_unit(_tokens(heading))
    text = " ".join(tokens).replace("hourly", "per hour")
    if "/" in unit or not (per := re.search(rf"\bper ({_TIME})\b", text)):
        return tokens, unit
    return text.replace(per[0], "").split(), (unit or "t") + _which(_TIMES, per[1])


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    """The unit of fuel that is all of the text, or "". A plain gallon is "gal"."""
    rest, unit = _without_unit(["fuel", *_tokens(f"({text})")])
    return unit if len(rest) == 1 else ""


def _shows_a_flow(heading: str, unit: str, names_machine: bool) -> bool:
    """Whether the unit alone says that it may be fuel. A lone T or LH may be anything."""
    in_brackets = any(map(unit_of, re.findall(r"[(\[](.*?)[)\]]", heading)))
    if "/" in unit:
        return in_brackets or "/" in heading or not unit.startswith(("t/", "l/"))
    return in_brackets and names_machine


def unknown(heading: str) -> Guess:
    """For a heading without a role. Unless its words name another thing, it might be fuel."""
    tokens, unit = _split(heading)
    if re.search(r"\s[TL]$", heading):  # as in Sea T
        unit = ""
    text, words = " ".join(tokens), _classified(tokens)
    strange = tuple(word for kind, word in words if kind == "strange")
    is_side_work = bool(unit and re.search(_SIDE_WORK, text))
    others = [_OTHER_THINGS, rf"\b({_WORDS['stock']})\b"]
    if not unit:
        others += [_LIKELY_OTHER_THINGS, _OTHER_MASSES, _OTHER_FIGURES]
    elif not (is_side_work or any(kind == "consumer" for kind, _ in words)):
        others += [_OTHER_MASSES]
    if not (unit or strange) or re.search("|".join(others), text):
        return Guess(IGNORED)
    return Guess(
        IGNORED,
        names_unit=bool(unit),
        strange_words=strange,
        might_be=ColumnReading("total_fuel", re.sub("^gal", _GALLONS[0], unit) or "t"),
        is_side_work=is_side_work,
    )


def guess(heading: str) -> Guess | None:
    """None if the heading has nothing to do with fuel."""
    tokens, unit = _split(heading)
    words = _classified(tokens)
    said = {kind: [word for each, word in words if each == kind] for kind in (*_WORDS, "strange")}
    names = [
        name for name in said["name"] if name not in ("do", "go", "gas") or not said["strange"]
    ]
    strange = tuple(
        word for word in said["strange"] if not (said["burnt"] and word in ("bunker", "bunkers"))
    )
    names_machine = bool(said["consumer"] or said["engine"])
    names_fuel = bool(
        names
        or said["burnt"]
        or said["fuel"]
        or (unit and names_machine and not strange)
        or re.search("fuel|consum", cells.key(heading))
    )
    is_only_consumer = said["consumer"] and all(kind in _OF_A_CONSUMER for kind, _ in words)
    shows_flow = _shows_a_flow(heading, unit, names_machine or bool(said["counter"]))
    if not (names_fuel or is_only_consumer or shows_flow):
        return None
    if said["stock"] and not strange and unit in ("", "t"):
        return Guess(ColumnReading("stock", "t"), fuel_like=True)
    is_side_work = bool(re.search(_SIDE_WORK, " ".join(strange)))
    is_burner = names_machine or is_side_work
    reads_as_burnt = names_fuel and unit and (said["burnt"] or "/" in unit or is_burner)
    if (
        said["stock"]
        or ("cargo" in strange and not (said["burnt"] or reads_as_burnt))
        or re.search(_OTHER_THINGS, " ".join(strange))
        or (re.search(_LIKELY_OTHER_THINGS, " ".join(strange)) and not reads_as_burnt)
    ):
        return Guess(IGNORED, fuel_like=True) if names_fuel else None
    if not names_fuel:
        strange = strange or (tokens[0],)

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
    fuel = _fuel_of(names)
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
    if said["rate"] and "/" not in unit:
        strange += (said["rate"][0],)  # it says nothing of the time
    if "propulsion" in said["consumer"] and not unit:
        unit = "t/day"
    is_counter = said["counter"] and "/" not in unit
    full_unit = f"{unit or 't'} total" if is_counter else unit or "t"
    units = [full_unit.replace("gal", g) for g in _GALLONS] if unit[:3] == "gal" else [full_unit]
    fuels, doubt = [fuel], _WHICH_GALLON if units[1:] else ""
    if fuel == _OTHER_BIOFUEL:
        is_gas = bool({"lbg", "lng"} & set(names))
        fuels = ["LNG"] if is_gas else ["methanol"] if "methanol" in names else ["B30", "B100"]
        doubt = _WHICH_BIOFUEL
    meaning, *others = (ColumnReading(role, each, name) for name in fuels for each in units)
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
        is_only_consumer=bool(is_only_consumer and not names_fuel),
        doubt=doubt,
        answers=(meaning, *others) if doubt else (),
    )
