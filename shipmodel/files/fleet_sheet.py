"""A fleet list as an office keeps it: a row for each ship."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.columns import HOURS, KNOTS, MILES, PERCENT, YES_NO, Column, read_columns
from shipmodel.files.times import parse_times
from shipmodel.quantities import Quantity, is_missing
from shipmodel.tables import Table

MAX_SHIPS = 1000
_METRES = {"m": 1.0, "metres": 1.0, "meters": 1.0, "mtr": 1.0, "mtrs": 1.0, "ft": 0.3048}
_TONNES = dict.fromkeys(("t", "mt", "tonnes", "tons", "mts", "dwt"), 1.0)
_POWER = {"kw": 1.0, "kwe": 1.0, "mw": 1000.0, "bhp": 0.7355, "hp": 0.7355, "ps": 0.7355}
_RPM = {"rpm": 1.0, "1min": 1.0, "rmin": 1.0}
_PER_DAY = dict.fromkeys(("tday", "mtday", "td", "mtd", "tpd", "mtpd", "t", "mt"), 1.0)
_USD_DAY = dict.fromkeys(("usdday", "usd", "day", "usdd", "usdperday", "perday"), 1.0)
_YES_NO = {word: meant or "no" for word, meant in YES_NO.items() if "eca" not in word}

_SCRUBBERS = dict.fromkeys(("openloop", "closedloop", "hybrid", "open", "closed", "fitted"), "yes")

# The first pattern that is found in a cell decides.
_TYPES = {
    "combination-carrier": "combination|^obo",
    "lng-carrier": "^lng(c|carrier|tanker|ship|vessel)?$",
    "gas-carrier": "^(lpg|ethylene|ammonia)(c|tanker|ship|vessel)?$|(lpg|gas|ethylene|ammonia)(carrier|tanker)|^gas$|vlgc|mgc",
    "tanker": "tank|chemical|product|crude|vlcc|suezmax|aframax|^mr\\d?$|^lr\\d$",
    "container-ship": "container|feeder|teu|boxship",
    "ro-ro-passenger": "ropax|ferry|roropassenger",
    "cruise-passenger": "cruise|passenger",
    "vehicle-carrier": "vehicle|carcarrier|^pctc|^pcc",
    "ro-ro-cargo": "roro|conro",
    "refrigerated-cargo": "reefer|refrigerated",
    "offshore": "offshore|supply|^psv|^ahts|^osv",
    "general-cargo": "general|gencargo|multipurpose|^mpp|^mpv|heavylift|coaster|drycargo",
    "bulk-carrier": "bulk|cape|newcastlemax|kamsarmax|panamax|ultramax|supramax|handy|orecarrier|vloc|^bc$",
}
_PITCHES = {"controllable": "^cp|controllable|variable", "fixed": "^fp|fixed"}
_FUELS = {
    "VLSFO": "vlsfo|(?<!u)lsfo|^lfo",
    "HSFO": "hsfo|hshfo",
    "MGO": "ulsfo|mgo|mdo|mdf|gasoil|diesel|dma",
    "HFO": "hfo|ifo|heavy|rmg",
    "LNG": "lng",
    "LPG": "lpg",
    "methanol": "methanol",
    "B30": "b30",
    "B100": "b100",
}
# The Finnish-Swedish classes, also as the societies write them: ICE-1A*, E3, Ice Class 1A FS
_ICE_CLASS = r"^(fs|fsicr|finnishswedish)?(ice)?(class)?({})(fs)?$"
_ICE_CLASSES = {
    name: _ICE_CLASS.format(spellings)
    for name, spellings in {
        "IA Super": "[i1]as(uper)?|e4",
        "IA": "[i1]a|e3",
        "IB": "[i1]b|e2",
        "IC": "[i1]c|e1",
        "no": "none|no|nil|0|ii|iii|[i1]d|e",
    }.items()
}
_CONTROLS = {
    "constant-revolution": "const(ant)?(rpm|rev|speed)|fixedrpm",
    "combinator": "combi",
    "constant-pitch": "const(ant)?pitch|fixedpitch",
}


class Machines(NamedTuple):
    """A power, as in "8,200" or "3 x 600 kW"."""

    how_many: int | None
    power_kw: float


class SheetRow(NamedTuple):
    number: int
    given: dict[str, Any]  # by column, without the blanks
    faults: list[str]


def _word(patterns: Mapping[str, str], cell: object, mark: str, factor: float) -> str:
    for name, pattern in patterns.items():
        if re.search(pattern, cells.key(cell)):
            return name
    raise InputError(f"{excerpt(cell)} is not known; use one of {', '.join(patterns)}")


def _fuel(cell: object, mark: str, factor: float) -> str:
    """Of several, as in LNG/VLSFO, the first."""
    return _word(_FUELS, re.split(r"[/+,&]| or | and ", str(cell))[0], mark, factor)


def _ice_class(cell: object, mark: str, factor: float) -> str:
    return _word(_ICE_CLASSES, str(cell).replace("*", " Super"), mark, factor)


def _machines(cell: object, mark: str, factor: float) -> Machines:
    count = None
    if isinstance(cell, str):
        cell = re.split(r"@|\bat\b", cell)[0]  # the rpm has a column of its own
        if found := re.fullmatch(r"\s*([1-8])\s*[x×*]\s*(.+)", cell, re.IGNORECASE):
            count, cell = int(found[1]), found[2]
    power_kw = cells.number(cell, mark, _POWER, factor)
    if not 20 <= power_kw <= 200_000:
        raise InputError(f"must be from 20 to 200,000 kW; got {power_kw:g}")
    return Machines(count, power_kw)


def _count_or_machines(cell: object, mark: str, factor: float) -> float | Machines:
    """Such as 3, or 3 x 600."""
    if isinstance(cell, str) and re.search(r"\d\s*[x×*]", cell, re.IGNORECASE):
        return _machines(cell, mark, 1.0)
    if not 1 <= (count := cells.number(cell, mark, {}, factor)) <= 8:
        raise InputError(f"must be from 1 to 8; got {count:g}")
    return count


def _shaft_generator(cell: object, mark: str, factor: float) -> str | float:
    """Yes, no, or its power."""
    return _YES_NO.get(cells.key(cells.clean(cell))) or _machines(cell, mark, factor).power_kw


def _imo(cell: object, mark: str, factor: float) -> str:
    if not (
        found := re.fullmatch(
            r"(?:imo)?(?:no)?(\d{7})", cells.key(cells.clean(cell).removesuffix(".0"))
        )
    ):
        raise InputError(f"must have seven digits; got {excerpt(cell)}")
    return found[1]


def year_in(text: str) -> int | None:
    found = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text)
    return int(found[0]) if found else None


def date_in(text: str) -> str | None:
    """None also where day and month cannot be told apart."""
    try:
        time = parse_times(np.array([text], dtype=object), "")[0]
    except InputError:
        return None
    return f"{time:%Y-%m-%d}" if pd.notna(time) and time.year >= 2000 else None


def _of_main_engine(*words: str) -> tuple[str, ...]:
    return tuple(
        f"{start} {end}".strip() for end in words for start in ("main engine", "me", "engine", "")
    )


def _of_last_year(*words: str) -> tuple[str, ...]:
    forms = (
        "{} last year",
        "last year {}",
        "last year's {}",
        "annual {}",
        "yearly {}",
        "{} per year",
        "dcs {}",
    )
    return tuple(form.format(word) for word in words for form in forms)


_COLUMNS = (
    Column(
        "name",
        ("vessel name", "ship name", "name of ship", "ship's name"),
        vague=("name", "vessel", "ship"),
    ),
    Column("imo", ("imo no", "imo number", "imo nr"), reads=_imo),
    Column(
        "type",
        ("ship type", "vessel type"),
        vague=("type", "segment"),
        may_repeat=True,
        reads=partial(_word, _TYPES),
    ),
    Column(
        "deadweight",
        ("summer dwt", "sdwt", "summer deadweight"),
        _TONNES,
        (20, 600_000),
        vague=("deadweight", "dwt"),
    ),
    Column("gross_tonnage", ("gt",), _TONNES, (20, 400_000), vague=("grt",)),
    Column(
        "length_pp",
        ("lbp", "lpp", "length bp", "length between perpendiculars"),
        _METRES,
        (10, 500),
    ),
    Column("length_overall", ("loa", "length oa"), _METRES, (10, 500), vague=("length",)),
    Column(
        "breadth",
        ("breadth moulded", "moulded breadth"),
        _METRES,
        (3, 80),
        may_repeat=True,
        vague=("breadth", "beam", "width", "b"),
    ),
    Column(
        "draught",
        ("design draft", "design draught"),
        _METRES,
        (1, 30),
        may_repeat=True,
        vague=("draught", "draft"),
    ),
    Column(
        "summer_draught",
        ("summer draft", "scantling draft", "scantling draught", "max draft", "max draught"),
        _METRES,
        (1, 30),
        may_repeat=True,
    ),
    Column("block_coefficient", ("cb", "block coeff"), limits=(0.35, 0.95), vague=("block",)),
    Column(
        "power",
        ("total mcr", *_of_main_engine("smcr", "mcr")),
        _POWER,
        vague=("main engine power", "me power", "engine power", "installed power", "power"),
        may_repeat=True,
        reads=_machines,
    ),
    Column(
        "power_limit",
        ("epl", "engine power limit", "shapoli", "limited mcr", "mcr lim"),
        _POWER,
        reads=_machines,
    ),
    Column(
        "engines",
        ("main engines", "no of main engines", "no of engines", "me count"),
        limits=(1, 8),
    ),
    Column(
        "engine_rpm",
        _of_main_engine("mcr rpm", "rpm at mcr"),
        _RPM,
        (40, 2500),
        may_repeat=True,
        vague=("engine_rpm", *_of_main_engine("rpm")),
    ),
    Column(
        "pitch",
        ("propeller type", "prop type", "fpp or cpp", "fpp cpp", "cpp fpp"),
        vague=("pitch", "propeller", "prop"),
        reads=partial(_word, _PITCHES),
    ),
    Column("propellers", ("no of propellers", "screws", "shafts"), limits=(1, 2)),
    Column(
        "propeller_diameter",
        ("prop diameter", "prop dia", "propeller dia"),
        _METRES | {"mm": 0.001},
        (0.8, 12),
        vague=("diameter",),
    ),
    Column("propeller_rpm", ("prop rpm", "shaft rpm"), _RPM, (40, 900)),
    Column("service_speed", ("design speed",), KNOTS, (4, 40), may_repeat=True, vague=("speed",)),
    Column(
        "usual_speed",
        ("average speed", "avg speed", "actual speed", "operating speed", "eco speed"),
        KNOTS,
        (3, 40),
        may_repeat=True,
    ),
    Column(
        "gensets",
        ("no of gensets", "no of generators", "no of ae", "ae count"),
        reads=_count_or_machines,
    ),
    Column(
        "genset_power",
        ("generator power", "ae power"),
        _POWER,
        vague=("genset", "generators", "ae", "aux engines", "aux power"),
        reads=_machines,
    ),
    Column("shaft_generator", ("shaft gen", "pto", "sg"), _POWER, reads=_shaft_generator),
    Column("control", ("propeller control", "control mode"), reads=partial(_word, _CONTROLS)),
    Column(
        "fuel",
        (*_of_main_engine("fuel", "fuel type"), "main fuel"),
        reads=_fuel,
        vague=("fuel", "fuel type"),
    ),
    Column("ice_class", ("ice", "ice notation", "ice class notation"), reads=_ice_class),
    Column("scrubber", ("egcs", "scrubber fitted"), choices=_YES_NO | _SCRUBBERS),
    Column(
        "consumption",
        _of_main_engine("cons at service speed", "consumption at service speed"),
        _PER_DAY,
        (0.1, 500),
        may_repeat=True,
        vague=("me consumption", "me cons", "consumption"),
    ),
    Column(
        "last_fuel",
        _of_last_year(
            "fuel", "fuel consumption", "consumption", "fuel consumed", "total fuel", "bunkers"
        ),
        _TONNES | dict.fromkeys(("tyear", "mtyear"), 1.0),
        (10, 200_000),
    ),
    Column(
        "last_distance",
        _of_last_year("distance", "distance sailed", "distance travelled", "miles"),
        MILES | {"nmyear": 1.0},
        (500, 250_000),
        vague=("distance sailed", "distance travelled"),
    ),
    Column(
        "last_hours",
        _of_last_year(
            "hours at sea", "hours under way", "time at sea", "sea hours", "steaming hours", "hours"
        ),
        HOURS,
        (50, 8784),
        vague=("hours at sea", "hours under way", "time at sea", "steaming hours"),
    ),
    Column(
        "last_days",
        _of_last_year("days at sea", "sea days"),
        limits=(3, 366),
        vague=("days at sea", "sea days"),
    ),
    Column(
        "built",
        ("year built", "year of build", "build year", "yob"),
        may_repeat=True,
        vague=("built", "delivered"),
    ),
    Column(
        "next_docking",
        (
            "next dry dock",
            "next dry docking",
            "next dd",
            "next docking date",
            "docking due",
            "dry dock due",
        ),
        may_repeat=True,
    ),
    Column("earnings_usd_day", ("hire", "tc rate", "tce", "charter rate"), _USD_DAY, (0, 5e6)),
    Column("within_eu_pct", ("within eu", "intra eu"), PERCENT, (0, 100)),
    Column("to_from_eu_pct", ("to from eu", "to or from eu"), PERCENT, (0, 100)),
)

_EXAMPLES = {
    "Vessel": ("Example bulker", "Example tanker"),
    "IMO": ("", ""),
    "Type": ("Bulk carrier", "Tanker"),
    "DWT": (58000, 13000),
    "GT": (32800, 8500),
    "LBP (m)": (185.6, 120.4),
    "Breadth (m)": (32.26, 20.4),
    "Draft (m)": (12.8, 8.7),
    "Cb": (0.85, ""),
    "MCR (kW)": (8400, 4440),
    "Engine rpm": (113, 750),
    "FPP or CPP": ("FPP", "CPP"),
    "Propeller diameter (m)": (6.0, ""),
    "Propeller rpm": (113, ""),
    "Service speed (kn)": (14.2, 13.4),
    "Usual speed (kn)": (11.8, 11.5),
    "ME consumption at service speed (t/day)": ("", ""),
    "Gensets": (3, 3),
    "Genset power (kW)": (600, 550),
    "Shaft generator": ("no", "yes"),
    "Fuel": ("VLSFO", "VLSFO"),
    "Scrubber": ("no", "no"),
    "Ice class": ("", "IA"),
    "Fuel last year (t)": (5600, ""),
    "Distance last year (nm)": (58000, ""),
    "Hours at sea last year": (5200, ""),
    "Built": (2012, 2009),
    "Next docking": ("2028-03-31", ""),
    "Hire (USD/day)": (14000, 13000),
    "Within EU (%)": (5, 80),
    "To or from EU (%)": (20, 20),
}


def template() -> Table:
    rows = [
        dict(zip(_EXAMPLES, ship, strict=True)) for ship in zip(*_EXAMPLES.values(), strict=True)
    ]
    return Table("Fleet", [Quantity(heading, heading) for heading in _EXAMPLES], rows)


def read_fleet_sheet(
    content: bytes, file_name: str, sheet: str = ""
) -> tuple[list[SheetRow], list[str]]:
    """With notices. A bad cell is a fault of its own row alone."""
    faults: dict[int, list[str]] = {}
    frame, notices = read_columns(content, file_name, _COLUMNS, MAX_SHIPS, sheet, faults)
    if (frame["name"] == "").all():
        raise InputError(f"{file_name} has no column with the ships' names. Head it Vessel.")
    rows = [
        SheetRow(
            int(number),
            {name: value for name, value in row.items() if value != "" and not is_missing(value)},
            faults.get(number, []),
        )
        for number, row in frame.to_dict("index").items()
    ]
    return rows, notices
