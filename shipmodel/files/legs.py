"""The legs of a voyage, as a table."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.columns import (
    DEGREES,
    HOURS,
    KILOWATTS,
    KNOTS,
    MILES,
    PERCENT,
    YES_NO,
    Checked,
    Column,
    read_columns,
)
from shipmodel.files.positions import latitude, longitude
from shipmodel.files.route import (
    POSITIONS,
    SAILING,
    charted_distances_nm,
    lists_waypoints,
    read_route,
)
from shipmodel.files.route_formats import WAY_OUT, is_xml, not_read, unzipped
from shipmodel.files.table import UnknownHeadingsError
from shipmodel.modes import (
    CONTROL_LABELS,
    GENERATION_LABELS,
    STATE_LABELS,
    STATES_ALONGSIDE,
    STATES_AT_REST,
)
from shipmodel.physics.aertssen import HIGHEST_WAVES_M
from shipmodel.rules.scope import is_port_code
from shipmodel.ships.measures import retrofits
from shipmodel.ships.ship import Ship

MAX_LEGS = 10_000
NO_SPEED = "speed_kn is missing"
_STATE_NICKNAMES = {
    "maneuvering": "manoeuvring",
    "anchored": "anchor",
    "anchorage": "anchor",
    "alongside": "berth",
    "inport": "berth",
    "port": "berth",
    "loading": "cargo",
    "discharging": "cargo",
}
_START, _END = POSITIONS[:2], POSITIONS[2:]
_ROUNDING_NM = 0.011
_MARKS = {word: meant or "no" for word, meant in YES_NO.items()}
_FUEL_NICKNAMES = {"mdo": "MDF"}


def _spellings(labels: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    return {cells.key(words): name for name in names for words in (labels[name], name)}


def leg_columns(ship: Ship) -> list[Column]:
    fuels = _FUEL_NICKNAMES | {cells.key(name): name for name in ship.all_fuels}
    return [
        Column("leg", ("leg name",), vague=("leg", "name", "segment", "stage")),
        Column(
            "speed_kn",
            ("stw", "speed through water"),
            KNOTS,
            (0, 60),
            vague=("speed", "ship speed"),
        ),
        Column("distance_nm", ("distance", "dist"), MILES, (0, 100_000)),
        Column("hours", ("duration",), HOURS, (0, 100_000), vague=("time",)),
        Column("sea_margin_pct", ("sea margin", "sm"), PERCENT, (-50, 300)),
        Column(
            "beaufort",
            ("beaufort number", "bft", "bn", "bf", "wind force"),
            {"bft": 1, "bf": 1},
            (0, 8),
        ),
        Column(
            "wave_height_m",
            ("wave height", "significant wave height", "hs"),
            {"m": 1, "ft": 0.3048},
            (0, HIGHEST_WAVES_M),
            vague=("waves",),
        ),
        Column("weather_angle_deg", ("weather angle", "wind angle"), DEGREES, (-180, 360)),
        Column("current_kn", ("current",), KNOTS, (-10, 10)),
        Column("eca", ("seca", "in eca", "emission control area"), choices=_MARKS),
        Column(
            "state",
            ("ship state",),
            vague=("operation", "activity"),
            choices=_spellings(STATE_LABELS, STATE_LABELS) | _STATE_NICKNAMES,
        ),
        Column(
            "shore_power",
            ("ops", "cold ironing"),
            choices={word: meant or "no" for word, meant in YES_NO.items() if word},
        ),
        Column(
            "control",
            ("propeller control", "control mode"),
            choices=_spellings(CONTROL_LABELS, ship.controls),
        ),
        Column(
            "generation",
            ("power generation", "generation mode"),
            choices=_spellings(GENERATION_LABELS, ship.generations),
        ),
        Column("main_fuel", ("main engine fuel",), choices=fuels),
        Column("aux_fuel", ("genset fuel", "auxiliary fuel"), choices=fuels),
        Column("boiler_fuel", choices=fuels),
        Column("loading_pct", ("loading",), PERCENT, (0, 100)),
        Column("electric_load_kw", ("electric load",), KILOWATTS, (0, 200_000)),
        Column(
            "heat_load_kw", ("heat load", "heat demand", "steam demand"), KILOWATTS, (0, 200_000)
        ),
        Column(
            "min_speed_kn",
            ("min speed", "minimum speed", "lowest speed", "speed min"),
            KNOTS,
            (0, 60),
        ),
        Column(
            "max_speed_kn",
            ("max speed", "maximum speed", "highest speed", "speed max", "speed limit"),
            KNOTS,
            (0, 60),
        ),
        Column(
            "fewest_engines",
            ("fewest main engines",),
            {},
            (0, 8),
        ),
    ]


def voyage_columns(ship: Ship) -> list[Column]:
    """A voyage's legs may also say where they lie, between which ports, and what equipment they assume."""
    return [
        *leg_columns(ship),
        Column("from_port", reads=_port),
        Column("to_port", reads=_port),
        latitude("from_lat", "from latitude"),
        longitude("from_lon", "from longitude"),
        latitude("to_lat", "to latitude"),
        longitude("to_lon", "to longitude"),
        SAILING,
        Column("retrofits", ("retrofit", "assumed retrofits"), reads=_retrofits),
        Column("outline_part", (), {}, (1, MAX_LEGS)),
    ]


def _port(cell: object, mark: str, factor: float) -> str:
    """A name counts as an unknown port, as tables with port names beside their legs must still open."""
    code = cells.clean(cell).replace(" ", "")
    return code if is_port_code(code) else ""


def _retrofits(cell: object, mark: str, factor: float) -> str:
    names = re.findall(r"[^\s+,;]+", cells.clean(cell).casefold())
    if unknown := [name for name in names if name not in retrofits()]:
        raise InputError(f"must be among {', '.join(retrofits())}; got {excerpt(unknown[0])}")
    return " ".join(names)


def read_legs(
    content: bytes,
    file_name: str,
    ship: Ship,
    speed_needed: bool = True,
    sheet: str = "",
    speed_kn: float | None = None,
    time_alone_is_stay: bool = False,
) -> Checked:
    """From a table of legs or a route. `speed_kn` is for legs without one. A leg to be planned needs none.

    With `time_alone_is_stay`, a row that gives only a time, among legs with distances, is a stay.
    """

    def checked(read: Checked) -> Checked:
        legs, notices = read
        legs[_START] = legs[_START].mask(_lacks_start(legs), _previous_ends(legs))
        is_at_rest = legs.state.isin(STATES_AT_REST) | (legs.shore_power == "yes")
        is_at_rest |= (legs.distance_nm == 0) & (legs.hours > 0)
        legs["speed_kn"] = legs.speed_kn.mask(legs.speed_kn.isna() & is_at_rest, 0.0)
        lacks_length = legs.distance_nm.isna() & legs.hours.isna() & (legs.speed_kn != 0)
        if lacks_length.any():
            legs["distance_nm"] = legs.distance_nm.fillna(charted_distances_nm(legs[lacks_length]))
        if time_alone_is_stay:
            legs["speed_kn"] = _with_stays(legs, notices)
        if speed_kn:
            legs["speed_kn"] = _with_speed(legs, speed_kn, notices)
        lacks_speed = legs.speed_kn.isna() & (speed_needed | ~(legs.distance_nm > 0))
        faults = {
            "give the position that this leg starts from, or its distance": _lacks_start(legs)
            & legs[["distance_nm", "hours"]].isna().all(axis=1),
            NO_SPEED: lacks_speed,
        }
        return Checked(checked_legs(legs, file_name, faults), notices)

    def as_route() -> Checked:
        legs, notices = read_route(content, file_name, leg_columns(ship), sheet, bool(speed_kn))
        names = [column.name for column in voyage_columns(ship)]
        blanks = dict.fromkeys(("retrofits", "from_port", "to_port"), "")
        return checked(Checked(legs.assign(**blanks).reindex(columns=names), notices))

    content = unzipped(content, file_name)
    if is_xml(content):
        return as_route()
    try:
        try:
            return checked(
                read_columns(
                    content, file_name, voyage_columns(ship), MAX_LEGS, sheet, leg_hours=_hours
                )
            )
        except InputError:  # legs that give their own lengths go before any positions beside them
            if not lists_waypoints(content, file_name, sheet):
                raise
    except InputError as error:
        cause = str(error)
        if isinstance(error, UnknownHeadingsError):
            cause += (
                f". Add a row of headings above the values: Speed and Distance for legs. {WAY_OUT}"
            )
        raise not_read(file_name, file_name.rpartition(".")[2], cause) from None
    return as_route()


def _hours(legs: pd.DataFrame) -> pd.Series:
    return legs.hours.fillna(legs.distance_nm / (legs.speed_kn + legs.current_kn.fillna(0)))


def _lacks_start(legs: pd.DataFrame) -> pd.Series:
    return legs[_START].isna().all(axis=1) & legs[_END].notna().all(axis=1)


def _previous_ends(legs: pd.DataFrame) -> pd.DataFrame:
    return legs[_END].ffill().shift().set_axis(_START, axis=1)


def _with_stays(legs: pd.DataFrame, notices: list[str]) -> pd.Series:
    is_stay = legs.speed_kn.isna() & legs.distance_nm.isna() & legs.hours.notna()
    is_stay &= (legs.state == "") & (legs.distance_nm > 0).any()
    if is_stay.any():
        notices.append(
            f"A row with a time but no speed or distance counts as a stay at berth: {legs.hours[is_stay].sum():,.1f} h in all."
        )
    return legs.speed_kn.mask(is_stay, 0.0)


def _with_speed(legs: pd.DataFrame, speed_kn: float, notices: list[str]) -> pd.Series:
    """The legs' speeds, with `speed_kn` for those without one, as far as their limits allow."""
    is_open = legs.speed_kn.isna() & (legs.distance_nm.isna() | legs.hours.isna())
    allowed_kn = pd.Series(speed_kn, legs.index, float).clip(legs.min_speed_kn, legs.max_speed_kn)
    if not is_open.any():
        notices.append(f"Every leg has a speed of its own, so {speed_kn:g} kn is not used.")
    if (limited := is_open & (allowed_kn != speed_kn)).any():
        names = legs.leg.where(legs.leg != "", [f"leg {n + 1}" for n in range(len(legs))])
        speeds = [
            f"{name} at {kn:g} kn"
            for name, kn in zip(names[limited], allowed_kn[limited], strict=True)
        ]
        more = f", and {len(speeds) - 5:,} more" if len(speeds) > 5 else ""
        notices.append(
            f"The legs' speed limits do not allow {speed_kn:g} kn, so she sails {', '.join(speeds[:5])}{more}."
        )
    return legs.speed_kn.mask(is_open, allowed_kn)


def checked_legs(
    legs: pd.DataFrame, file_name: str, own_faults: Mapping[str, pd.Series]
) -> pd.DataFrame:
    """The legs, each with a name, unless a row has one of `own_faults` or those of any leg."""
    speed, distance, hours = legs.speed_kn, legs.distance_nm, legs.hours
    over_ground = speed + legs.current_kn.fillna(0)
    faults = {
        **own_faults,
        "a leg at zero speed is a stay, and needs hours and no distance": (speed == 0)
        & (hours.isna() | (distance > 0)),
        "give distance_nm or hours": distance.isna() & hours.isna(),
        "the current is as fast as the ship, which makes no way": (speed > 0) & (over_ground <= 0),
        "distance_nm and hours disagree at this speed; give only one of them": (speed > 0)
        & ((over_ground * hours - distance).abs() > 0.01 * distance + 0.05),
        "a ship at anchor, at berth or working cargo has speed 0": legs.state.isin(STATES_AT_REST)
        & (speed != 0),
        "shore power needs a stay at berth": (legs.shore_power == "yes")
        & ((speed != 0) | ~legs.state.isin(["", *STATES_ALONGSIDE])),
        "min_speed_kn is above max_speed_kn": legs.min_speed_kn > legs.max_speed_kn,
    }
    for words, rows in faults.items():
        if rows.any():
            raise InputError(f"{file_name}, row {rows.idxmax()}: {words}")
    legs = legs.reset_index(drop=True)
    legs["leg"] = legs.leg.where(legs.leg != "", (legs.index + 1).astype(str))
    return legs


def off_the_chart_nm(legs: pd.DataFrame) -> pd.Series:
    """By how much each leg's distance differs from that between its positions; NaN without them."""
    return (legs.distance_nm - charted_distances_nm(legs)).abs()


def by_waypoints(legs: pd.DataFrame) -> pd.DataFrame:
    """The same legs with each waypoint given once, and no distance that follows from them.

    A waypoint that is then moved changes the legs on both its sides.
    """
    follows = (off_the_chart_nm(legs) <= _ROUNDING_NM) & legs.hours.isna() & (legs.speed_kn != 0)
    is_joined = (legs[_START] == _previous_ends(legs)).all(axis=1) & legs[_END].notna().all(axis=1)
    starts = {name: legs[name].mask(is_joined) for name in _START}
    return legs.assign(distance_nm=legs.distance_nm.mask(follows), **starts)


def legs_text(legs: pd.DataFrame) -> str:
    """The shortest CSV that reads back as these legs."""
    used = legs.loc[:, (legs.notna() & (legs != "")).any()]
    return used.to_csv(index=False, float_format="%.10g", lineterminator="\n")
