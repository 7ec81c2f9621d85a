"""Today and Advised side by side."""

import math

from dash import html

from layouts.common import widgets
from layouts.common.advice_words import range_link
from layouts.common.widgets import Children, Component
from layouts.compare.page import baseline_name
from shipmodel.modes import CONTROL_LABELS
from shipmodel.plant.status import LIMIT_NAMES, Limit
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.compare.card import Card, Column
from shipmodel.words import counted, rounded


def side_by_side(card: Card, ship_id: str) -> Component:
    head = [
        html.Td(),
        html.Th(_title(card, card.today, today_name(card)), className="today", scope="col"),
        html.Th(_title(card, card.other, other_name(card)), className="other", scope="col"),
        html.Th("Change" if card.speed else "Saving", scope="col"),
    ]
    plant = [html.Td(_plant(column)) for column in (card.today, card.other)]
    rows = [
        html.Tr([html.Th("Running", scope="row"), *plant, html.Td(_in_percent(card))]),
        html.Tr([html.Th("Day", scope="row"), *_day(card), _difference(card, 1, ship_id)]),
        html.Tr(
            [
                html.Th(_year_name(card), scope="row"),
                *_year(card),
                _difference(card, card.sea_days, ship_id),
            ]
        ),
    ]
    # The columns take the colours of their lines in the charts, where those show two.
    has_two_lines = card.comparison.mode != card.comparison.baseline_mode
    return html.Table(
        [html.Thead(html.Tr(head)), html.Tbody(rows)],
        className="side-by-side two-lines" if has_two_lines else "side-by-side",
    )


def today_name(card: Card) -> str:
    return baseline_name(card.comparison.ship, card.comparison.baseline_mode)


def other_name(card: Card) -> str:
    if card.speed:
        return "Best speed"
    return "Advised" if card.is_advised else "Chosen"


def _title(card: Card, column: Column, name: str) -> Children:
    point = column.point
    speed = [QUANTITIES["speed_kn"].with_unit(point.value("speed_kn"))] if card.speed else []
    has_other_fuels = card.today.point.mode[2:4] != card.other.point.mode[2:4]
    fuels = [point.mode.fuels_phrase] if has_other_fuels else []
    return [html.B(name), " " + ", ".join([*speed, *_propeller(column), *fuels])]


def _propeller(column: Column) -> list[str]:
    point, parts = column.point, []
    if len(point.ship.controls) > 1 and point["speed_kn"]:
        parts = [CONTROL_LABELS[point.mode.control].lower()]
    if math.isfinite(column.shaft_rpm):
        rpm = f"{column.shaft_rpm:.0f} rpm"
        is_named_by_rpm = parts and parts[0].endswith("rpm")  # "constant 167 rpm"
        parts = [parts[0].replace("rpm", rpm)] if is_named_by_rpm else [*parts, rpm]
    if math.isfinite(column.pitch_pct):
        parts.append(f"{column.pitch_pct:.0f} % pitch")
    return parts


def _plant(column: Column) -> Component | str:
    if column.point.feasible:
        return " + ".join(_machines(column))
    reason = LIMIT_NAMES[Limit(int(column.point["limit"]))]
    return html.Span(f"Cannot be sailed: {reason}", className="bad")


def _machines(column: Column) -> list[str]:
    point, engines = column.point, column.main_engines
    gensets, shaft_kw = int(point["gensets_running"]), point.value("shaft_machine_kw")
    running = {
        "main engines" if math.isnan(engines) else counted(int(engines), "engine"): engines != 0,
        "shaft generator": shaft_kw > 0,
        "shaft motor": shaft_kw < 0 and point.ship.has_main_engines,
        "waste heat": point["recovered_power_kw"] > 0,
        counted(gensets, "genset"): gensets > 0,
        "battery": point.relies_on_battery,
        "shore power": point["shore_power_kw"] > 0,
    }
    return [words for words, runs in running.items() if runs]


def _in_percent(card: Card) -> str:
    today, other = card.today, card.other
    if card.speed:
        more_pct = 100 * (other.point.value("speed_kn") / today.point.value("speed_kn") - 1)
        return f"{more_pct:+z.0f} % speed".replace("-", "−")
    saved_pct = 100 * (1 - other.fuel_t_day / (today.fuel_t_day or math.nan))
    return f"{saved_pct:.1f} % fuel".replace("-", "−") if abs(saved_pct) >= 0.05 else ""


def _year_name(card: Card) -> Children:
    basis = " with hire" if card.speed else f" {card.sea_days:.0f} days"
    return ["Year", html.Small(basis) if card.sea_days >= 0 else None]


def _day(card: Card) -> list[Component]:
    chosen = card.today if card.speed else card.other  # the one that the controls describe
    return [
        html.Td(
            [
                _amount(column.fuel_t_day, 2, "t", "fuel_t_day" if column is chosen else ""),
                _amount(column.cost_usd_day, 0, "USD"),
            ]
        )
        for column in (card.today, card.other)
    ]


def _year(card: Card) -> list[Component]:
    return [
        html.Td([_amount(fuel_t, 0, "t"), _amount(round(float(usd), -3), 0, "USD")])
        for fuel_t, usd in map(card.year, (card.today, card.other))
    ]


def _difference(card: Card, days: float, ship_id: str) -> Component:
    """Between speeds a day's is no saving, since she sails other miles in it."""
    is_day = days == 1
    today, other = (
        (column.fuel_t_day, column.cost_usd_day) if is_day else card.year(column)
        for column in (card.today, card.other)
    )
    saved_t, saved_usd = today[0] - other[0], today[1] - other[1]
    saved_usd = saved_usd if is_day or math.isnan(saved_usd) else rounded(saved_usd)
    decimals = 2 if is_day else 0
    if card.speed:
        amounts = ((-saved_t, decimals, "t"), (-saved_usd, 0, "USD"))
        return html.Td([_amount(*amount, sign="+") for amount in amounts])
    _, low, high = (days * float(end) for end in card.saved_usd_day)
    tone = "good" if saved_usd >= 0.5 else "bad" if saved_usd <= -0.5 else ""
    return html.Td(
        [
            _amount(saved_t, decimals, "t"),
            _amount(saved_usd, 0, "USD", "likely_saving_usd_day" if is_day else "", tone),
            html.Small([" ", range_link(low, high, ship_id)], className="range"),
        ]
    )


def _amount(
    value: float, decimals: int, unit: str, name: str = "", tone: str = "", sign: str = ""
) -> Component:
    is_known = math.isfinite(value)
    text = f"{value:{sign}z,.{decimals}f}".replace("-", "−") if is_known else "–"
    return html.Span(
        [html.B(text, className=tone), f" {unit} " if is_known else " "],
        className="tonnes" if unit == "t" else "money",
        **(widgets.attributes(data_figure=name) if name else {}),
    )
