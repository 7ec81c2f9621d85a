"""What each column of a noon report or automatic log holds, judged by its heading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from shipmodel.errors import InputError
from shipmodel.files import cells
from shipmodel.files.headings import Vocabulary, with_unit
from shipmodel.reports.readers import fuel_headings, ovd
from shipmodel.reports.readers.roles import (
    HOURS_ROLES,
    IGNORED,
    ROLES,
    ColumnReading,
    Guess,
    Precedence,
    Source,
    guessed,
)

_PERSONAL = r"entrymade|email|phone|master|captain|chief|officer|author|reportedby|createdby|username|signature|crewlist|^operator|contact|^name$"
_NOT_MEASURED = (
    r"remaining|received|bunker|project|charter|allowed|order|recommend|setpoint|togo|nextport|cosp|enginedist"
    r"|slip|percent|temp|local|running|ballastactual|thruster|^eta"
)
# Over Speed or Distance, these say that it is not what she sailed.
_NOT_HER_OWN = r"project|charter|^cp$|allowed|order|recommend|setpoint|togo|current"
_OTHER_HOURS = (
    r"^(me|ae|dg|ge|rh)|engine|aux|gen|boiler|pump|run|zone|offset|clock|weather|port|anchor|stop"
)
_SHORE_POWER = r"^((on)?shore(side)?(power|electricity|energy)|coldironing)(supply|reception|received|used|cons(umed|umption)?)?$"
_NO_KWH = "may be shore power, but does not say kWh or MWh"
_WAYS = r"(outbound|inbound|outward|return)"
_SHIP = r"(vessel|vsl|ship)s?|mv|imo(no|nr|num|number)?"
_ONE_SHAFT = r"(1|2|port|ps|stbd|sb|starboard)"
# A heading takes the first role that it matches. Of two columns in one role, the one that matches the
# earlier pattern is used, so the exact stand before the vague. Power and torque of several
# shafts match the same pattern, and add up.
_HEADINGS_BY_ROLE = {
    "time": [
        r"^(datetime|dateime|timestamp|tidpunkt|(report|noon)(time|datetime)|dateandtime|utctime)$",
        r"^(date|dated|datum|(report|noon)date|noon)$",
    ],
    "time_of_day": [r"^time(ofday)?$"],
    "vessel": [rf"^(name|of|the)*({_SHIP})(name|and|{_SHIP})*$"],
    "voyage": [r"^voyage(no|number)?$"],
    "event": [r"^(event|operation|activity|(vessel|ship)?status|reporttype.*)$"],
    "mode": [
        r"^((propeller|propulsion|cpp)?control|(power)?generation)(mode|used)?$",
        r"^(operating|operation|trial|running|sailing|propeller|propulsion|cpp)?mode$",
    ],
    "condition": [
        r"^((vessel|ship|load(ing)?|cargo|voyage|sailing)?condition|(load(ing)?|cargo)(status|state))$",
        r"^((laden|loaded)(or)?ballast|ballast(or)?(laden|loaded)|lb|bl)$",
    ],
    "port_from": [r"^((voyage|port)?from(port)?|departureport|lastport)$"],
    "port_to": [r"^((voyage|port)?to(port)?|(arrival|destination)port|destination)$"],
    "period_hours": [
        r"^(timesince.*|reporthours)$",
        r"^(hourstotal|totalhours)$",
        r"^(period|duration)$",
    ],
    "steaming_hours": [
        r"^(steam|steaming.*|timesteamed|hourssteamed|timeelapsedsailing|hoursunderway|sailing(time|hours))$",
        r"^(hoursfullspeed|hoursslc)$",
        r"^hours$",
    ],
    "steaming_minutes": [r"^minutesslc$"],
    "distance_water": [r"^distance(through)?water$|^logdist(ance)?$"],
    "distance": [
        r"^(obs(erved)?dist(ance)?|distance(sailed|run)|distancetravelled.*|milesslc|distanceoverground)$",
        r"^(distance|dist|miles)$",
        r"^totaldistance$",
        rf"^(saileddistance|seaspeeddistance|gpsdist(ance)?|days?run|dist(ance)?{_WAYS}|{_WAYS}dist(ance)?)$",
    ],
    "latitude": [r"^(gps)?lat(itude)?$"],
    "longitude": [r"^(gps)?(lon|long|longitude)$"],
    "speed_water": [
        r"^(average|avg)speed(throughwater|log)$",
        r"^(stw|speed(through)?water|speedlog(speed)?|logspeed|waterspeed|speedlw|fartgenomvatten)$",
    ],
    "speed_ground": [
        r"^(average|avg|mean)speed(gps|overground)$",
        r"^(average|avg|mean)speed$|^speedlast24hrs$",
        r"^(sog|speedgps|gpsspeed|speedover(the)?ground|obs(erved)?speed|speedvg|fartovergrund)$",
        r"^(ship|vessel)speed$",
        r"^speed$",
    ],
    "rpm": [
        r"^(averagepropellerspeed|(me)?avgrpm)$",
        r"^(me1?)?(shaft|propeller)(speed|rpm|speedrpm)$|^(me1?)?rpmshaft$",
        r"^((main)?engine|me1?)(speed)?rpm$",
        r"^(speed)?rpm$|^speed1$",
    ],
    "power": [
        r"^totalshaftpower$",
        r"^shaftpower$",
        rf"^(me)?{_ONE_SHAFT}shaftpower$|^shaft{_ONE_SHAFT}power$|^shaftpower{_ONE_SHAFT}$",
        r"^totalpower$",
        r"^power$",
        rf"^power{_ONE_SHAFT}$",
    ],
    "engine_power": [
        r"^me\d?averageload$",
        r"^(mainengine|me|brake)power$",
        r"^(engine|main)power$",
        r"^meload$",
        r"^((main)?engine|main|me|brake)(power\d|\dpower)$|^me\dload$",
    ],
    "shaft_generator_power": [r"^(me\d)?(shaftgen(erator)?|sg|pto)\d?(power|load|output)?\d?$"],
    "pitch": [r"^(prop(eller)?1?|cpp)?pitchratio$", r"^(prop(eller)?1?|cpp)?pitch(angle)?$"],
    "torque": [r"^shafttorque$", r"^torque$", rf"^(shaft)?torque{_ONE_SHAFT}$"],
    "aux_power": [
        r"^ae\d?averageload$",
        r"^(aux|ae|generator)power$|^aeload$",
        r"^(aux|ae|generator)power\d$|^ae\dload$",
        r"^electricload$",
    ],
    "draught_fore": [r"^(?=.*dra(f|ugh)t).*(for|fwd)"],
    "draught_aft": [r"^(?=.*dra(f|ugh)t)(aft|.*(?<!dr)aft)"],
    "draught": [r"^(mean|mid|avg|average)dra(f|ugh)t$|^dra(f|ugh)t(mean|mid)$", r"^dra(f|ugh)t$"],
    "displacement": [r"displacement"],
    "cargo": [r"^cargo(mt|carried|onboard|metrictons|weight|quantity)$", r"^cargo$"],
    "beaufort": [r"^(b[eau]+fort.*|bft|bf|bn|windforce(bft|bf)?|windscale)$", r"^wind$"],
    "wind_speed": [r"^(tws|truewindspeed)$", r"^(windspeed|windforcekn|vindhastighet)$"],
    "wave_height": [r"^((sea|wave)height|significantwaveheight|hs)$"],
    "sea_state": [r"^seastate(forcedouglas)?$"],
    "weather_angle": [r"^(winddirdegree|weatherangle|(relative)?windangle)$"],
}
_PATTERNS = [
    (role, pattern) for role, patterns in _HEADINGS_BY_ROLE.items() for pattern in patterns
]
_UNSPOKEN_UNITS = {"tws": "m/s", "vindhastighet": "m/s"}
_UNIT_SPELLINGS = {
    "kn": "kn kt kts knot knots", "km/h": "kmh kph", "m/s": "ms", "h": "h hr hrs hour hours hhmm", "min": "min mins minutes", "d": "d days", "s": "s sec seconds",
    "nm": "nm nmi miles", "km": "km", "rpm": "rpm", "P/D": "pd", "%": "pct", "kW": "kw kilowatt", "MW": "mw", "hp": "hp bhp ps", "kNm": "knm", "kWh": "kwh", "MWh": "mwh",
    "t": "t mt ton tons tonne tonnes", "kg": "kg",
    "m": "m meter meters metres", "cm": "cm", "ft": "ft feet", "Bft": "bft bf", "deg": "deg degree degrees",
}  # fmt: skip
_UNITS = {
    spelling: unit for unit, spellings in _UNIT_SPELLINGS.items() for spelling in spellings.split()
}


@lru_cache(maxsize=4096)
def guess(heading: str) -> Guess:
    if field := ovd.field(heading):
        return field
    words, unit = split_unit(heading)
    if cells.key(heading) in ("utc", "gmt"):
        words = "time"
    if re.search(_PERSONAL, words):
        return Guess(ColumnReading("personal"))
    if words == "horsepower":
        return Guess(IGNORED, doubt="may be power in hp or in kW")
    if re.search(_SHORE_POWER, words):
        # Without a unit it may as well be a yes or a no, or hours.
        return _checked("shore_power", unit, guessed()) if unit else Guess(IGNORED, doubt=_NO_KWH)
    if as_fuel := fuel_headings.guess(heading):
        return as_fuel
    if re.search(_NOT_MEASURED, words) and not words.startswith("reporttype"):
        return found if (found := fuel_headings.unknown(heading)).names_unit else Guess(IGNORED)
    for place, (role, pattern) in enumerate(_PATTERNS):
        if re.search(pattern, words):
            unit = unit or _UNSPOKEN_UNITS.get(words, "")
            way = re.search(_WAYS, words)
            by_unit = _role_by_unit(role, unit)
            is_local = role.startswith("time") and re.search(r"(?i)\b(lt|local)\b", heading)
            order = place + len(_PATTERNS) if by_unit != role or is_local else place
            found = _checked(by_unit, unit, guessed(order))
            return found._replace(source=Source(part=way[0] if way else ""))
    if unit == "h" and not re.search(_OTHER_HOURS, words):
        return Guess(IGNORED, might_be=ColumnReading("steaming_hours", "h"))
    return fuel_headings.unknown(heading)


def _role_by_unit(role: str, unit: str) -> str:
    """A speed in rpm is the shaft's, and wind in knots is no Beaufort number."""
    if unit == "rpm":
        return "rpm"
    if unit in ROLES["speed_ground"]:
        return {"beaufort": "wind_speed", "rpm": "speed_ground"}.get(role, role)
    return role


def is_known(heading: str) -> bool:
    return guess(heading).meaning.role not in ("ignore", "personal")


class LogVocabulary(Vocabulary):
    """A group is left off only where that cannot turn one thing into another."""

    def explains(self, group: str, words: Sequence[str]) -> bool:
        whole, own = guess(_stacked([group, *words])), guess(_stacked(words))
        rules_out = own.meaning.is_fuel and whole.fuel_like and whole.meaning == IGNORED
        return _is_understood(whole) or rules_out

    def heading(self, groups: Sequence[str], words: Sequence[str]) -> str:
        stack = [*groups, *words]
        whole = guess(_stacked(stack))
        for start in range(len(stack)):
            rest = guess(heading := _stacked(stack[start:]))
            if rest.meaning.role == "stock" and guess(_stacked(words)).says_burnt:
                continue  # the span of the stocks has ended
            if _is_understood(rest) and (not start or _stands_alone(rest, whole, stack[:start])):
                return heading
        return _stacked(stack)


def _stacked(words: Sequence[str]) -> str:
    """The last word goes in brackets, unless it reads as a part of the name."""
    plain, last = " ".join(words), "".join(words[-1:])
    is_unit = cells.key(last) in _UNITS or fuel_headings.unit_of(last)
    return plain if not is_unit and (is_known(plain) or is_known(last)) else with_unit(words)


def _is_understood(found: Guess) -> bool:
    return found.meaning.role not in ("ignore", "undecided") and not found.strange_words


def _stands_alone(rest: Guess, whole: Guess, groups: Sequence[str]) -> bool:
    if rest.meaning.is_fuel:
        return rest.meaning.role != "total_fuel" and whole.meaning != IGNORED
    return not any(re.search(_NOT_HER_OWN, cells.key(group)) for group in groups)


def split_unit(heading: str) -> tuple[str, str]:
    """The heading's words as one key, and its unit: in brackets, or as the last words."""
    bracket = re.search(r"[(\[]([^)\]]*)[)\]]", heading)
    words = re.sub(r"[(\[].*?[)\]]", " ", heading)
    if bracket and (inside := cells.key(bracket[1])) not in ("", "utc", "gmt", "lt"):
        if inside in _UNITS or not re.search(r"(fo|go|do|lng|avg|mean|fwd|aft)$", inside):
            return cells.key(words), _UNITS.get(inside, inside)
        words = heading
    tokens = [
        cells.key(token)
        for token in re.split(r"[\s_,/]+", words.strip())
        if cells.key(token) not in ("", "utc", "gmt", "per")
    ]
    for count in (2, 1):
        unit = "".join(tokens[-count:])
        if (
            len(tokens) > count
            and unit in _UNITS
            and unit not in ("rpm", "hours", "hrs", "minutes")
        ):
            return "".join(tokens[:-count]), _UNITS[unit]
    return "".join(tokens), ""


def _checked(role: str, unit: str, precedence: Precedence) -> Guess:
    try:
        return Guess(ColumnReading.parse(f"{role}:{unit}"), precedence, names_unit=bool(unit))
    except InputError:
        doubt = f"looks like {role}, but its unit is not one of {', '.join(ROLES[role])}"
        if role in HOURS_ROLES:
            return Guess(IGNORED).asked(doubt, ColumnReading.parse(role))
        return Guess(IGNORED, doubt=doubt)
