"""A voyage as orders for the master: settings by leg, changeovers and bunkers."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby, pairwise
from typing import Any

import pandas as pd

from shipmodel.advice.adviser import Adviser
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS, STATE_LABELS
from shipmodel.operation.control_areas import whole_name
from shipmodel.operation.legs import sulphurous_fuels
from shipmodel.operation.schedule import Schedule, to_the_minute
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.ships.ship import Ship
from shipmodel.studies.voyage.sailing import Voyage
from shipmodel.tables import Row, Table
from shipmodel.words import listed

_CONSUMERS = {"main_fuel": "main engine", "aux_fuel": "gensets", "boiler_fuel": "boiler"}
_LINEUP = ("engines", "electricity", "fuels")
_MEANS = ("speed_kn", "beaufort", "current_kn", "shaft_rpm", "load_pct", "pitch_pct")
_SUMS = ("distance_nm", "fuel_t")
_OF_THE_WHOLE_LEG = ("number", "leg", "elapsed_h", "eta_utc", "eta_local", *_SUMS)
_COLUMNS = (
    Quantity("number", "No.", "", 0),
    QUANTITIES["leg"],
    Quantity("distance_nm", "Distance", "nm", 1),
    Quantity("elapsed_h", "Ends after", "h", 1),
    Quantity("eta_utc", "ETA", "UTC"),
    Quantity("eta_local", "ETA", "local"),
    Quantity("beaufort", "Wind", "Bft", 0, "As assumed."),
    QUANTITIES["current_kn"],
    Quantity("speed_kn", "Speed", "kn", 1, "Through the water."),
    Quantity("shaft_rpm", "Shaft", "rpm", 0),
    Quantity("pitch_pct", "Pitch", "% of design", 0),
    Quantity("load_pct", "Load", "%", 0, "Of the main engines that run."),
    Quantity("engines", "Main engines"),
    Quantity("electricity", "Generation"),
    Quantity("fuels", "Fuel"),
    Quantity("fuel_t", "Burns", "t", 1),
)


def _clock(time: datetime) -> str:
    return f"{to_the_minute(time):%d %b %H:%M}"


def _electricity(leg: Any) -> str:
    gensets = f"{leg.gensets_running:.0f} genset{'' if leg.gensets_running == 1 else 's'}"
    if leg.shore_power == "yes":
        source = "Shore power"
    elif leg.generation_used == "aux":
        return gensets
    else:
        source = GENERATION_LABELS[leg.generation_used]
    return f"{source} + {gensets}" if leg.gensets_running else source


def _fuel_of(leg: Any, consumer: str) -> str:
    return getattr(leg, consumer) or leg.aux_fuel


def _fuels_in_use(leg: Any) -> dict[str, str]:
    """By the column that names it."""
    burns = {
        "main_fuel": leg.main_engines_running > 0,
        "aux_fuel": leg.gensets_running > 0,
        "boiler_fuel": leg.boiler_fuel_kg_h > 0,
    }
    return {name: _fuel_of(leg, name) for name in _CONSUMERS if burns[name]}


def _row(adviser: Adviser, ship: Ship, leg: Any) -> Row:
    row = {
        "leg": leg.leg,
        "electricity": _electricity(leg),
        "fuels": " / ".join(dict.fromkeys(_fuels_in_use(leg).values())),
        "fuel_t": leg.fuel_t,
        "hours": leg.hours,
        "eca": leg.eca,
    }
    if not leg.speed_kn:
        return row | {"engines": STATE_LABELS[leg.state]}
    return row | {
        "distance_nm": leg.distance_nm,
        "speed_kn": leg.speed_kn,
        "beaufort": leg.beaufort,
        "current_kn": leg.current_kn,
        "shaft_rpm": leg.shaft_rpm,
        "load_pct": 100 * leg.heaviest_load,
        "pitch_pct": 100 * leg.pitch_ratio / ship.propeller.design_pitch_ratio,
        "engines": _engines(adviser, ship, leg),
    }


def _engines(adviser: Adviser, ship: Ship, leg: Any) -> str:
    if ship.can_stop_engines and not adviser.names_engines(leg.control):
        return "As needed"
    count = ship.main_engine.count
    return f"{leg.main_engines_running:.0f} of {count}" if count else "Motors"


def _numbers(legs: pd.DataFrame) -> list[int]:
    """The parts of a leg, such as one that was cut at a control area, share its number."""
    is_new = ~(legs.outline_part > 1)
    return (is_new.cumsum() + (not is_new.iloc[0])).tolist()


def _whole_leg(parts: Sequence[Row]) -> list[Row]:
    """Its miles, time and fuel are not given in parts, which would tell where it was cut."""
    whole = {name: value for name, value in parts[-1].items() if name in _OF_THE_WHOLE_LEG}
    if len(parts) > 1:
        whole |= {name: sum(part.get(name, 0) for part in parts) for name in _SUMS if name in whole}
        whole["leg"] = whole_name(whole["leg"])
    alike = groupby(parts, lambda part: [part[name] for name in ("eca", *_LINEUP)])
    settings = [_settings([*run]) for _, run in alike]
    return [settings[0] | whole] if len(settings) == 1 else [whole, *settings]


def _settings(parts: Sequence[Row]) -> dict[str, Any]:
    """Of parts with the same machinery and fuel, as means over their time."""
    first, hours = parts[0], sum(part["hours"] for part in parts)
    means = {
        name: sum(part.get(name, 0) * (part["hours"] / hours if hours else 1) for part in parts)
        for name in _MEANS
        if name in first
    }
    side = "Inside the ECA" if first["eca"] else "Outside the ECA"
    return {name: first[name] for name in ("number", *_LINEUP)} | means | {"leg": side}


def orders_table(voyage: Voyage, schedule: Schedule) -> Table:
    """Of a voyage that can be sailed."""
    ship, legs = voyage.defaults.ship, voyage.legs
    rows = [
        {"number": number, "elapsed_h": elapsed_h, **_row(voyage.defaults.adviser, ship, leg)}
        for number, leg, elapsed_h in zip(
            _numbers(legs), legs.itertuples(), legs.hours.cumsum(), strict=True
        )
    ]
    etas = schedule.etas(legs.hours)
    for row, eta in zip(rows, etas, strict=False):
        row |= {"eta_utc": _clock(eta.astimezone(UTC)), "eta_local": _clock(eta)}
    by_leg = groupby(rows, lambda row: row["number"])
    shown = [row for _, parts in by_leg for row in _whole_leg([*parts])]
    is_shown = {
        "elapsed_h": not etas,
        "eta_utc": bool(etas),
        "eta_local": any(eta.utcoffset() for eta in etas),
        "beaufort": legs.beaufort.notna().any(),
        "current_kn": legs.current_kn.any(),
        "shaft_rpm": legs.shaft_rpm.notna().any(),
        "pitch_pct": ship.propeller.pitch != "fixed" and legs.pitch_ratio.notna().any(),
        "load_pct": ship.has_main_engines,
    }
    return Table("Voyage orders", [c for c in _COLUMNS if is_shown.get(c.name, True)], shown)


def changeovers(voyage: Voyage, schedule: Schedule) -> list[str]:
    """A sentence for each place between two legs at which the engine room has something to change."""
    ship, legs = voyage.defaults.ship, list(voyage.legs.itertuples())
    etas: Sequence[datetime] = schedule.etas(voyage.legs.hours)
    burning, sentences, adviser = _fuels_in_use(legs[0]), [], voyage.defaults.adviser
    sulphurous = sulphurous_fuels(ship)
    is_fitted = {
        "main_fuel": ship.has_main_engines,
        "boiler_fuel": voyage.legs.boiler_fuel_kg_h.any(),
    }
    fitted = [name for name in _CONSUMERS if is_fitted.get(name, True)]
    if legs[0].speed_kn and len(ship.controls) > 1:
        sentences.append(f"From the start: {_control(legs[0])}.")
    numbers = _numbers(voyage.legs)
    for place, (last, leg) in enumerate(pairwise(legs)):
        fuels = _fuels_in_use(leg)
        if leg.eca and not last.eca:  # what stands by may start inside, so it changes over too
            burning = {name: _fuel_of(last, name) for name in fitted} | burning
            idle = [name for name in fitted if burning[name] in sulphurous]
            fuels = {name: _fuel_of(leg, name) for name in fitted if name in {*fuels, *idle}}
        changes = [
            *_fuel_changes(burning, fuels, last, leg),
            *_machine_changes(adviser, ship, last, leg),
        ]
        burning |= fuels
        when = f" ({_clock(etas[place].astimezone(UTC))} UTC)" if etas else ""
        if leg.eca != last.eca and leg.outline_part > 0 and last.outline_part > 0:
            sentences += _at_a_limit(numbers[place : place + 2], leg, changes)
        elif changes:
            where = "During" if leg.outline_part > 1 else "Start of"
            sentences.append(f"{where} no. {numbers[place + 1]}{when}: {'; '.join(changes)}.")
    return sentences


def _at_a_limit(numbers: Sequence[int], leg: Any, changes: Sequence[str]) -> list[str]:
    """Where only an approximate outline says that she enters or leaves, it gives no place or time."""
    on = f"On no. {' or '.join(map(str, dict.fromkeys(numbers)))}"
    todo = f" Change: {'; '.join(changes)}." if changes else ""
    if not leg.eca:
        return [f"{on} she leaves an ECA. Take its limit from the chart.{todo}"] if todo else []
    if not leg.speed_kn:
        return [f"{on} a new ECA comes into force. She must be on compliant fuel by then.{todo}"]
    return [
        f"{on} she enters an ECA, and must be on compliant fuel before its limit, by the chart.{todo}"
    ]


def _fuel_changes(
    burning: dict[str, str], fuels: dict[str, str], last: Any, leg: Any
) -> Iterator[str]:
    """`burning` holds what each consumer was last on, and `fuels` what it is on from this leg."""
    consumers: dict[tuple[str, str], list[str]] = {}
    for name, fuel in fuels.items():
        if burning.get(name, fuel) != fuel:
            consumers.setdefault((burning[name], fuel), []).append(_CONSUMERS[name])
    timing = ""
    if leg.eca != last.eca:
        timing = (
            ", finished before entering the ECA"
            if leg.eca
            else ", begun only after leaving the ECA"
        )
    for (old, new), names in consumers.items():
        yield f"{listed(names)} from {old} to {new}{timing}"


def _control(leg: Any) -> str:
    return (
        "rpm and pitch by hand" if leg.control == "optimal" else CONTROL_LABELS[leg.control].lower()
    )


def _machine_changes(adviser: Adviser, ship: Ship, last: Any, leg: Any) -> Iterator[str]:
    is_other = leg.main_engines_running != last.main_engines_running
    if last.speed_kn and leg.speed_kn and is_other and adviser.names_engines(leg.control):
        yield f"{leg.main_engines_running:.0f} of {ship.main_engine.count} main engines"
    if (
        leg.speed_kn
        and len(ship.controls) > 1
        and (leg.control != last.control or not last.speed_kn)
    ):
        yield _control(leg)
    if _electricity(leg) != _electricity(last):
        yield f"generation by {_electricity(leg)[0].lower()}{_electricity(leg)[1:]}"


def bunkers_table(voyage: Voyage, reserve_pct: float) -> Table:
    columns = [
        Quantity("fuel", "Bunkers"),
        Quantity("burnt_t", "Burnt", "t", 1),
        Quantity("needed_t", f"Needed, with {reserve_pct:g} % in reserve", "t", 1),
    ]
    rows = [
        {"fuel": fuel, "burnt_t": tonnes, "needed_t": tonnes * (1 + reserve_pct / 100)}
        for fuel, tonnes in voyage.totals["fuel_by_type_t"].items()
    ]
    return Table("Bunkers", columns, rows)
