"""What each column of a noon report or automatic log holds, judged by its heading."""

import re
from functools import lru_cache

from shipmodel.errors import InputError
from shipmodel.files import cells, fuel_headings, ovd
from shipmodel.files.log_roles import IGNORED, ROLES, ColumnReading, Guess, Source

_PERSONAL = r"entrymade|email|phone|master|captain|chief|officer|author|reportedby|createdby|username|signature|crewlist|^operator|contact|^name$"
_NOT_MEASURED = (
    r"remaining|received|bunker|project|charter|allowed|order|recommend|setpoint|togo|nextport|cosp|enginedist"
    r"|slip|percent|temp|local|running|ballastactual|thruster|^eta"
)
_WAYS = r"(outbound|inbound|outward|return)"
_ONE_SHAFT = r"(1|2|port|ps|stbd|sb|starboard)"
# The first match wins. Of several columns in one role, the earliest pattern wins.
_PATTERNS = (
    (
        r"^(date|datetime|dateime|dated|timestamp|tidpunkt|datum|(report|noon)(date|time|datetime)|noon|dateandtime)$|^utctime$",
        "time",
    ),
    (r"^time$", "time_of_day"),
    (r"^(imo(no|number)?|vessel(name)?|ship(name)?)$", "vessel"),
    (r"^voyage(no|number)?$", "voyage"),
    (r"^(event|operation|activity|reporttype.*)$", "event"),
    (r"^((propeller|propulsion|cpp)?control|(power)?generation)(mode|used)?$", "mode"),
    (r"^(operating|operation|trial|running|sailing|propeller|propulsion|cpp)?mode$", "mode"),
    (r"^((voyage|port)?from(port)?|departureport|lastport)$", "port_from"),
    (r"^((voyage|port)?to(port)?|(arrival|destination)port|destination)$", "port_to"),
    (r"^(timesince.*|hourstotal|totalhours|period|duration|reporthours)$", "period_hours"),
    (
        r"^(steam|steaming.*|timesteamed|hourssteamed|timeelapsedsailing|hoursfullspeed|hoursslc|hours|hoursunderway|sailing(time|hours))$",
        "steaming_hours",
    ),
    (r"^minutesslc$", "steaming_minutes"),
    (r"^distance(through)?water$|^logdist(ance)?$", "distance_water"),
    (
        r"^(distance|dist|obs(erved)?dist(ance)?|distance(sailed|run)|distancetravelled.*|totaldistance|miles(slc)?|distanceoverground)$",
        "distance",
    ),
    (
        rf"^(saileddistance|seaspeeddistance|gpsdist(ance)?|days?run|dist(ance)?{_WAYS}|{_WAYS}dist(ance)?)$",
        "distance",
    ),
    (r"^(gps)?lat(itude)?$", "latitude"),
    (r"^(gps)?(lon|long|longitude)$", "longitude"),
    (r"^(average|avg)speed(throughwater|log)$", "speed_water"),
    (
        r"^(stw|speed(through)?water|speedlog(speed)?|logspeed|waterspeed|speedlw|fartgenomvatten)$",
        "speed_water",
    ),
    (r"^(average|avg|mean)speed(gps|overground)?$", "speed_ground"),
    (
        r"^(sog|speed|speedgps|gpsspeed|speedover(the)?ground|speedlast24hrs|(ship|vessel|obs(erved)?)speed|speedvg|fartovergrund)$",
        "speed_ground",
    ),
    (r"^(averagepropellerspeed|(me)?avgrpm)$", "rpm"),
    (
        r"^((main)?engine|me1?|shaft|propeller)?(speed)?rpm(shaft)?$|^me1?shaft(rpm|speed)$|^(shaft|propeller)speed$|^speed1$",
        "rpm",
    ),
    (r"^(total)?(shaft)?power$", "power"),
    (
        rf"^(me)?{_ONE_SHAFT}shaftpower$|^shaft{_ONE_SHAFT}power$|^(shaft)?power{_ONE_SHAFT}$",
        "power",
    ),
    (r"^me\d?averageload$", "engine_power"),
    (r"^((main)?engine|main|me|brake)power$|^meload$", "engine_power"),
    (r"^((main)?engine|main|me|brake)(power\d|\dpower)$|^me\dload$", "engine_power"),
    (r"^(me\d)?(shaftgen(erator)?|sg|pto)\d?(power|load|output)?\d?$", "shaft_generator_power"),
    (r"^(prop(eller)?1?|cpp)?pitchratio$", "pitch"),
    (r"^(prop(eller)?1?|cpp)?pitch(angle)?$", "pitch"),
    (r"^(shaft)?torque$", "torque"),
    (rf"^(shaft)?torque{_ONE_SHAFT}$", "torque"),
    (r"^(aux|ae|generator)power\d?$|^ae\d?(average)?load$|^electricload$", "aux_power"),
    (r"^(?=.*dra(f|ugh)t).*(for|fwd)", "draught_fore"),
    (r"^(?=.*dra(f|ugh)t)(aft|.*(?<!dr)aft)", "draught_aft"),
    (r"^(mean|mid|avg|average)?dra(f|ugh)t(mean|mid)?$", "draught"),
    (r"displacement", "displacement"),
    (r"^cargo(mt|carried|onboard|metrictons|weight|quantity)?$", "cargo"),
    (r"^(b[eau]+fort.*|bft|bf|bn|wind|windforce(bft|bf)?|windscale)$", "beaufort"),
    (r"^(tws|(true)?windspeed|windforcekn|vindhastighet)$", "wind_speed"),
    (r"^((sea|wave)height|significantwaveheight|hs)$", "wave_height"),
    (r"^seastate(forcedouglas)?$", "sea_state"),
    (r"^(winddirdegree|weatherangle|(relative)?windangle)$", "weather_angle"),
)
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
    for rank, (pattern, role) in enumerate(_PATTERNS):
        if re.search(pattern, words):
            if unit == "rpm":  # the unit decides
                role = "rpm"
            elif unit in ROLES["speed_ground"]:
                role = {"beaufort": "wind_speed", "rpm": "speed_ground"}.get(role, role)
            unit = unit or ("m/s" if words in ("tws", "vindhastighet") else "")
            way = re.search(_WAYS, words)
            return _checked(role, unit, rank)._replace(source=Source(part=way[0] if way else ""))
    return Guess(IGNORED)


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


def _checked(role: str, unit: str, rank: int) -> Guess:
    try:
        return Guess(ColumnReading.parse(f"{role}:{unit}"), rank, names_unit=bool(unit))
    except InputError:
        return Guess(
            IGNORED, doubt=f"looks like {role}, but its unit is not one of {', '.join(ROLES[role])}"
        )
