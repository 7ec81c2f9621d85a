"""What each column of a noon report or automatic log holds, judged by its heading."""

import re
from functools import lru_cache

from shipmodel.errors import InputError
from shipmodel.files import cells, fuel_headings, ovd
from shipmodel.files.log_roles import (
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
_WAYS = r"(outbound|inbound|outward|return)"
_ONE_SHAFT = r"(1|2|port|ps|stbd|sb|starboard)"
# A heading takes the first role that it matches. Of two columns in one role, the one that matches the
# earlier pattern is used; power and torque of several shafts match the same pattern, and add up.
_HEADINGS_BY_ROLE = {
    "time": [
        r"^(date|datetime|dateime|dated|timestamp|tidpunkt|datum|(report|noon)(date|time|datetime)|noon|dateandtime)$|^utctime$"
    ],
    "time_of_day": [r"^time$"],
    "vessel": [r"^(imo(no|number)?|vessel(name)?|ship(name)?)$"],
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
    "period_hours": [r"^(timesince.*|hourstotal|totalhours|period|duration|reporthours)$"],
    "steaming_hours": [
        r"^(steam|steaming.*|timesteamed|hourssteamed|timeelapsedsailing|hoursfullspeed|hoursslc|hours|hoursunderway|sailing(time|hours))$"
    ],
    "steaming_minutes": [r"^minutesslc$"],
    "distance_water": [r"^distance(through)?water$|^logdist(ance)?$"],
    "distance": [
        r"^(distance|dist|obs(erved)?dist(ance)?|distance(sailed|run)|distancetravelled.*|totaldistance|miles(slc)?|distanceoverground)$",
        rf"^(saileddistance|seaspeeddistance|gpsdist(ance)?|days?run|dist(ance)?{_WAYS}|{_WAYS}dist(ance)?)$",
    ],
    "latitude": [r"^(gps)?lat(itude)?$"],
    "longitude": [r"^(gps)?(lon|long|longitude)$"],
    "speed_water": [
        r"^(average|avg)speed(throughwater|log)$",
        r"^(stw|speed(through)?water|speedlog(speed)?|logspeed|waterspeed|speedlw|fartgenomvatten)$",
    ],
    "speed_ground": [
        r"^(average|avg|mean)speed(gps|overground)?$",
        r"^(sog|speed|speedgps|gpsspeed|speedover(the)?ground|speedlast24hrs|(ship|vessel|obs(erved)?)speed|speedvg|fartovergrund)$",
    ],
    "rpm": [
        r"^(averagepropellerspeed|(me)?avgrpm)$",
        r"^((main)?engine|me1?|shaft|propeller)?(speed)?rpm(shaft)?$|^me1?shaft(rpm|speed)$|^(shaft|propeller)speed$|^speed1$",
    ],
    "power": [
        r"^(total)?(shaft)?power$",
        rf"^(me)?{_ONE_SHAFT}shaftpower$|^shaft{_ONE_SHAFT}power$|^(shaft)?power{_ONE_SHAFT}$",
    ],
    "engine_power": [
        r"^me\d?averageload$",
        r"^((main)?engine|main|me|brake)power$|^meload$",
        r"^((main)?engine|main|me|brake)(power\d|\dpower)$|^me\dload$",
    ],
    "shaft_generator_power": [r"^(me\d)?(shaftgen(erator)?|sg|pto)\d?(power|load|output)?\d?$"],
    "pitch": [r"^(prop(eller)?1?|cpp)?pitchratio$", r"^(prop(eller)?1?|cpp)?pitch(angle)?$"],
    "torque": [r"^(shaft)?torque$", rf"^(shaft)?torque{_ONE_SHAFT}$"],
    "aux_power": [r"^(aux|ae|generator)power\d?$|^ae\d?(average)?load$|^electricload$"],
    "draught_fore": [r"^(?=.*dra(f|ugh)t).*(for|fwd)"],
    "draught_aft": [r"^(?=.*dra(f|ugh)t)(aft|.*(?<!dr)aft)"],
    "draught": [r"^(mean|mid|avg|average)?dra(f|ugh)t(mean|mid)?$"],
    "displacement": [r"displacement"],
    "cargo": [r"^cargo(mt|carried|onboard|metrictons|weight|quantity)?$"],
    "beaufort": [r"^(b[eau]+fort.*|bft|bf|bn|wind|windforce(bft|bf)?|windscale)$"],
    "wind_speed": [r"^(tws|(true)?windspeed|windforcekn|vindhastighet)$"],
    "wave_height": [r"^((sea|wave)height|significantwaveheight|hs)$"],
    "sea_state": [r"^seastate(forcedouglas)?$"],
    "weather_angle": [r"^(winddirdegree|weatherangle|(relative)?windangle)$"],
}
_PATTERNS = [
    (role, pattern) for role, patterns in _HEADINGS_BY_ROLE.items() for pattern in patterns
]
_UNSPOKEN_UNITS = {"tws": "m/s", "vindhastighet": "m/s"}
_UNIT_SPELLINGS = {
    "kn": "kn kt kts knot knots", "km/h": "kmh kph", "m/s": "ms", "h": "h hr hrs hours", "min": "min minutes", "d": "days",
    "nm": "nm nmi miles", "km": "km", "rpm": "rpm", "P/D": "pd", "%": "pct", "kW": "kw kilowatt", "MW": "mw", "hp": "hp bhp ps", "kNm": "knm",
    "t": "t mt ton tons tonne tonnes", "kg": "kg",
    "m": "m meter meters metres", "cm": "cm", "ft": "ft feet", "Bft": "bft bf", "deg": "deg degrees",
}  # fmt: skip
_UNITS = {
    spelling: unit for unit, spellings in _UNIT_SPELLINGS.items() for spelling in spellings.split()
}


@lru_cache(maxsize=4096)
def guess(heading: str) -> Guess:
    if field := ovd.field(heading):
        return field
    words, unit = _split(heading)
    if re.search(_PERSONAL, words):
        return Guess(ColumnReading("personal"))
    if words == "horsepower":
        return Guess(IGNORED, doubt="may be power in hp or in kW")
    if as_fuel := fuel_headings.guess(heading):
        return as_fuel
    if re.search(_NOT_MEASURED, words) and not words.startswith("reporttype"):
        return Guess(IGNORED)
    for place, (role, pattern) in enumerate(_PATTERNS):
        if re.search(pattern, words):
            unit = unit or _UNSPOKEN_UNITS.get(words, "")
            way = re.search(_WAYS, words)
            found = _checked(_role_by_unit(role, unit), unit, guessed(place))
            return found._replace(source=Source(part=way[0] if way else ""))
    return Guess(IGNORED)


def _role_by_unit(role: str, unit: str) -> str:
    """A speed in rpm is the shaft's, and wind in knots is no Beaufort number."""
    if unit == "rpm":
        return "rpm"
    if unit in ROLES["speed_ground"]:
        return {"beaufort": "wind_speed", "rpm": "speed_ground"}.get(role, role)
    return role


def is_known(heading: str) -> bool:
    return guess(heading).meaning.role not in ("ignore", "personal")


def _split(heading: str) -> tuple[str, str]:
    """The heading's words as one key, and its unit: in brackets, or as the last words."""
    bracket = re.search(r"[(\[]([^)\]]*)[)\]]", heading)
    words = re.sub(r"[(\[].*?[)\]]", " ", heading)
    if bracket and (inside := cells.key(bracket[1])) not in ("", "utc", "lt"):
        if inside in _UNITS or not re.search(r"(fo|go|do|lng|avg|mean|fwd|aft)$", inside):
            return cells.key(words), _UNITS.get(inside, inside)
        words = heading
    tokens = [
        cells.key(token)
        for token in re.split(r"[\s_,/]+", words.strip())
        if cells.key(token) not in ("", "utc", "per")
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
        return Guess(
            IGNORED, doubt=f"looks like {role}, but its unit is not one of {', '.join(ROLES[role])}"
        )
