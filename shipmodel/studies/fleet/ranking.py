"""The fleet in order of money, and its FuelEU balances as a pool."""

import datetime
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.advice.doubt.savings import Likely
from shipmodel.physics.constants import Array
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.studies import questions
from shipmodel.studies.fleet.ship_line import NO_ACTION, ShipLine
from shipmodel.studies.invest.recommend import STATUS_WORDS
from shipmodel.studies.questions import Ask
from shipmodel.tables import Row, Table
from shipmodel.words import listed, usd_in_round_figures

_CORRELATION = 0.5  # between the savings of ships that are not sisters (assumed)
_COLUMNS = (
    Quantity("name", "Ship"),
    Quantity("imo", "IMO"),
    Quantity("action", "Best action"),
    Quantity(
        "saving_usd_year",
        "It can save",
        "USD/year",
        0,
        "In the first year. For a retrofit, its present value spread over the years counted.",
    ),
    Quantity("low_usd_year", "Likely from", "USD/year", 0),
    Quantity("high_usd_year", "Likely to", "USD/year", 0),
    Quantity(
        "saved_usd", "Saved", "USD this year", 0, "By following the advice that was sent to her."
    ),
    Quantity("saved_low_usd", "Saved, from", "USD this year", 0),
    Quantity("saved_high_usd", "Saved, to", "USD this year", 0),
    Quantity("followed", "Since advice was first sent"),
    Quantity("rests_on", "Based on"),
    Quantity("free_usd_year", "All free steps", "USD/year", 0, "All that needs no investment."),
    Quantity("retrofit", "Retrofit to look at"),
    Quantity("retrofit_verdict", "Its verdict"),
    Quantity("retrofit_break_even_usd", "It pays under", "USD", 0),
    Quantity("pooled_break_even_usd", "In a FuelEU pool, under", "USD", 0),
    Quantity("excess_power_pct", "Hull", "% more power", 0, "Than when clean."),
    QUANTITIES["cii_rating"]._replace(name="cii_letters", label="CII"),
    QUANTITIES["cii_rating"]._replace(label="CII, where one letter holds"),
    *(QUANTITIES[name] for name in ("cii_attained", "cii_low", "cii_high")),
    Quantity("cii_from", "CII from"),
    Quantity("fuel_step_pct", "Step in her fuel", "%", 0, "In her latest reports.", signed=True),
    Quantity("report_age_days", "Last report", "days ago", 0),
    QUANTITIES["fueleu_balance_t"]._replace(decimals=0),
)


class Pool(NamedTuple):
    ships: int
    surplus_t: float
    deficit_t: float
    alone_usd: float  # what FuelEU costs the ships, each by itself
    ships_on_placeholders: int  # for their share of EU trade

    @property
    def balance_t(self) -> float:
        return self.surplus_t - self.deficit_t

    @property
    def in_words(self) -> str:
        if not self.ships:
            return "FuelEU covers none of these ships."
        if not self.deficit_t:
            return f"Under FuelEU no ship is in deficit. Their surplus of {self.surplus_t:,.0f} t can be banked or sold."
        if self.balance_t >= 0:
            return f"As one FuelEU pool, the surplus of {self.surplus_t:,.0f} t covers the deficit of {self.deficit_t:,.0f} t."
        return f"As one FuelEU pool the fleet is {-self.balance_t:,.0f} t short. Biofuel, another pool or the penalty must meet that. The ships' figures count {usd_in_round_figures(self.alone_usd)} for it."


def ranked(lines: Iterable[ShipLine]) -> list[ShipLine]:
    return sorted(
        lines,
        key=lambda ship: (bool(ship.problem), -ship.worth.saving_usd_year, ship.name.casefold()),
    )


def total_usd_year(lines: Iterable[ShipLine]) -> Likely:
    """Of each ship's best action."""
    return _total(
        (ship, Likely(ship.worth.saving_usd_year, ship.low_usd_year, ship.high_usd_year))
        for ship in lines
        if ship.worth.action
    )


def total_saved_usd(lines: Iterable[ShipLine]) -> Likely | None:
    """This year, by following advice. None where no ship has a figure."""
    saved = [(ship, ship.saved_usd) for ship in lines if ship.saved_usd]
    return _total(saved) if saved else None


def _total(savings: Iterable[tuple[ShipLine, Likely]]) -> Likely:
    """Sisters err alike, and other ships share prices and the model."""
    by_class: dict[Hashable, Array] = defaultdict(lambda: np.zeros(2))
    total_usd = 0.0
    for ship, (usd, low_usd, high_usd) in savings:
        total_usd += float(usd)
        by_class[ship.sisters] += (usd - low_usd, high_usd - usd)
    gaps_usd = np.reshape([*by_class.values()], (-1, 2))
    together, apart = gaps_usd.sum(axis=0) ** 2, (gaps_usd**2).sum(axis=0)
    below_usd, above_usd = np.sqrt(_CORRELATION * together + (1 - _CORRELATION) * apart)
    return Likely(total_usd, total_usd - below_usd, total_usd + above_usd)


def questions_table(lines: Iterable[ShipLine]) -> Table:
    """The most useful first. Sisters ask as one."""
    asked: dict[Hashable, list[tuple[ShipLine, Ask]]] = defaultdict(list)
    for ship in lines:
        for ask in ship.asks:
            asked[ship.sisters, ask.key].append((ship, ask))
    rows: list[Row] = [
        {
            **pairs[0][1]._asdict(),
            "ship_id": pairs[0][0].ship_id,
            "ships": listed([ship.name for ship, _ in pairs]),
            "worth_usd_year": sum(ask.worth_usd_year for _, ask in pairs),
        }
        for pairs in asked.values()
    ]
    rows.sort(key=lambda row: -row["worth_usd_year"])
    return Table("To find out", (Quantity("ships", "Ships"), *questions.COLUMNS[1:]), rows)


def pool_of(lines: Iterable[ShipLine]) -> Pool:
    """Of the ships that FuelEU covers, as they sail today."""
    covered = [ship for ship in lines if not math.isnan(ship.worth.fueleu_balance_t)]
    balances_t = [ship.worth.fueleu_balance_t for ship in covered]
    return Pool(
        len(covered),
        sum(max(balance_t, 0) for balance_t in balances_t),
        sum(max(-balance_t, 0) for balance_t in balances_t),
        sum(ship.worth.fueleu_usd for ship in covered),
        sum(not ship.knows_trade for ship in covered),
    )


def fleet_table(title: str, lines: Sequence[ShipLine], today: datetime.date) -> Table:
    return Table(title, _COLUMNS, [_row(ship, today) for ship in lines])


def _row(ship: ShipLine, today: datetime.date) -> Row:
    worth, cii = ship.worth, ship.cii
    row = {"line": ship, "name": ship.name, "imo": ship.imo or None}
    if ship.problem:
        return row | {"action": "No figure", "rests_on": ship.problem}
    source = "her reports" if ship.cii_is_reported else "the model"
    last_report = ship.last_report and datetime.date.fromisoformat(ship.last_report)
    basis = ["her reports"] if ship.rests_on_reports else []
    basis += ["hull from generated reports"] if ship.has_generated_reports else []
    return {
        **row,
        "action": worth.action.label if worth.action else NO_ACTION,
        "saving_usd_year": worth.saving_usd_year,
        "low_usd_year": ship.low_usd_year,
        "high_usd_year": ship.high_usd_year,
        **dict(
            zip(
                ("saved_usd", "saved_low_usd", "saved_high_usd"), ship.saved_usd or (), strict=False
            )
        ),
        "followed": ship.followed or None,
        "rests_on": "; ".join(basis + ship.to_confirm),
        "free_usd_year": worth.free_usd_year,
        "retrofit": worth.retrofit and worth.retrofit.label,
        "retrofit_verdict": worth.retrofit and STATUS_WORDS[ship.status],
        "retrofit_break_even_usd": worth.retrofit_break_even_usd,
        "pooled_break_even_usd": ship.pooled_break_even_usd,
        "excess_power_pct": ship.excess and ship.excess.power_pct,
        "cii_letters": cii and cii.letters,
        "cii_rating": cii and cii.sure_rating,
        "cii_attained": cii and cii.attained,
        "cii_low": cii and cii.low,
        "cii_high": cii and cii.high,
        "cii_from": f"{source}, {ship.cii_year}" if cii else None,
        "fuel_step_pct": ship.step and ship.step.pct,
        "report_age_days": max((today - last_report).days, 0) if last_report else None,
        "fueleu_balance_t": worth.fueleu_balance_t,
    }
