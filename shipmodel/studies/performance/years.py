"""Her CII, allowances and FuelEU for each year of her reports, and where this year is heading."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import reported_trade
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.operation.profile import has_profile, year_level_spread_pct
from shipmodel.operation.year import as_she_sails, her_year
from shipmodel.physics.constants import Array, Floats
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.common import Bunker, OutsideRuleError, Scope, Trade, from_shore
from shipmodel.runtime.cache import cached
from shipmodel.ships.fuels import KINDS
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import fuels, trade
from shipmodel.tables import Table

_LONGEST_SILENCE_DAYS = 5
_NOTICED_SHARE = 0.01  # of the fuel
_SPEED_RATIOS = np.arange(120, 241) / 200


class _Year(Quantity):
    def text(self, value: Any) -> str:
        return str(value)


_COLUMNS = (
    _Year("year", "Year"),
    Quantity("days_reported", "Days reported", "", 0),
    QUANTITIES["fuel_t"]._replace(decimals=0),
    "distance_nm",
    QUANTITIES["cii_attained"]._replace(decimals=2),
    QUANTITIES["cii_required"]._replace(decimals=2),
    "cii_rating",
    Quantity(
        "eu_share_pct",
        "EU share",
        "%",
        0,
        "Under the EU ETS. Voyages to or from the EU count by half.",
    ),
    "ets_allowances_t",
    Quantity("ets_usd", "Their cost", "USD", 0, "At today's allowance price."),
    "fueleu_balance_t",
    QUANTITIES["fueleu_penalty_eur"]._replace(
        help="With a surplus banked and the surcharge for repeated deficits, but no pool."
    ),
    Quantity("fueleu_share_pct", "FuelEU share", "%", 0, "Of her fuel."),
    Quantity("shore_kwh", "Shore power", "kWh", 0),
    "uk_ets_allowances_t",
    Quantity("uk_ets_usd", "UK cost", "USD", 0, "At today's price of a UK allowance."),
)
_SELDOM = ("shore_kwh", "uk_ets_allowances_t", "uk_ets_usd")

Tonnes = tuple[tuple[str, str, float], ...]  # by consumer, as the ledger names it, and kind


class InScope(NamedTuple):
    """What the EU's rules count alike, with its part of the estimated fuel."""

    scope: Scope
    tonnes: Tonnes
    shore_kwh: float


class YearTotals(NamedTuple):
    year: int
    tonnes: Tonnes
    distance_nm: float
    days_reported: int
    days_left: int  # after the last report of all
    trade: Trade | None  # by her ports, as FuelEU counts it
    unreported_t: float = 0.0  # estimated, and not among the tonnes
    shore_kwh: float | None = None  # where no report gives any
    by_scope: tuple[InScope, ...] = ()  # all of the year, where her ports give her trade
    ets_share: float = 0.0  # of the reported fuel, likewise
    uk_tonnes: Tonnes = ()  # what the UK ETS counts by her ports, or else all since it began
    uk_is_by_ports: bool = False

    @property
    def reported_t(self) -> float:
        return sum(tonnes for *_, tonnes in self.tonnes)

    @property
    def doubts(self) -> list[str]:
        if not self.unreported_t:
            return []
        return [
            f"In {self.year} some days at sea have no main engine fuel. CII, EU ETS and FuelEU count an estimated {self.unreported_t:,.0f} t for them. Add the corrected reports."
        ]

    @property
    def has_gaps(self) -> bool:
        return self.days_reported + self.days_left < 350


class Outlook(NamedTuple):
    """If she goes on as in her latest year of reports, while her hull returns to its long-run level."""

    year: int
    days_left: int
    rated: cii.Rated
    speed_kn: float  # her mean under way
    speed_for_c_kn: float  # NaN where no speed will do; inf where any will

    @property
    def in_words(self) -> str:
        rated, rating = self.rated, self.rated.letters
        rest = (
            ""
            if self.days_left == 365
            else f" over the {self.days_left} days after her last report"
        )
        ends = (
            f"{rated.attained:.2f}, which is {'an' if rating in 'AE' else 'a'} {rating}"
            if rated.sure_rating
            else f"{rated.low:.2f} to {rated.high:.2f}, which is rated {rating}"
        )
        heading = f"Sailing as in her latest year, at a mean of {self.speed_kn:.1f} kn, {self.year} ends at {ends}."
        if not self.days_left:
            return f"{self.year} has ended at {self.rated.attained:.2f}, rated {rating}."
        if math.isnan(self.speed_for_c_kn):
            return f"{heading} No speed{rest} brings her to a C."
        if math.isinf(self.speed_for_c_kn):
            return f"{heading} She is likely to hold a C or better even if she sails up to 20 % faster{rest}."
        return f"{heading} A mean speed of up to {self.speed_for_c_kn:.1f} kn{rest} is likely to hold a C."


def _covered_days(rows: pd.DataFrame) -> pd.Series:
    """For the first report of each date: the days since the last one, or after a long silence its own."""
    dates = rows.time.dt.normalize().drop_duplicates()
    own = np.maximum(rows.period_hours[dates.index].fillna(0) / 24, 1)
    since = dates.diff().dt.days
    covered = since.where(since <= np.maximum(own, _LONGEST_SILENCE_DAYS), own)
    # One day's run after a silence at sea holds one day's fuel.
    hours = rows.hours[dates.index]
    covered = covered.mask(hours.between(1, 26) & (hours.shift() > 0), own)
    return covered.clip(upper=dates.dt.day_of_year)


def year_totals(rows: pd.DataFrame, ship_type: str = "") -> list[YearTotals]:
    """Each report counts in the year of its date. Only the CII can do without her type."""
    totals, last = [], rows.time.max()
    covered_days, scopes = _covered_days(rows), trade.report_scopes(rows, ship_type)
    for year, part in rows.groupby(rows.time.dt.year):
        days_left = (pd.Timestamp(year, 12, 31) - last.normalize()).days if year == last.year else 0
        its_scopes, unreported_t = scopes.loc[part.index], float(part.unreported_t.sum())
        whole = YearTotals(
            int(year),
            _tonnes(part, 1.0),
            float(part.distance_nm.sum()),
            round(covered_days.reindex(part.index).sum()),
            days_left,
            trade.her_trade(part, its_scopes),
            shore_kwh=float(part.shore_kwh.sum()) if part.shore_kwh.count() else None,
        )
        if unreported_t > _NOTICED_SHARE * whole.reported_t:
            whole = whole._replace(unreported_t=unreported_t)
        uk = trade.uk_shares(part, its_scopes)
        totals.append(
            whole._replace(
                by_scope=_by_scope(whole, part, its_scopes) if whole.trade else (),
                ets_share=trade.mean_share(its_scopes.ets, part.fuel_t) if whole.trade else 0.0,
                uk_tonnes=_counted(whole, part, uk.fillna(1)) if uk.ne(0).any() else (),
                uk_is_by_ports=bool(uk.notna().all() and its_scopes.uk.notna().any()),
            )
        )
    return totals


def _tonnes(rows: pd.DataFrame, weights: Floats) -> Tonnes:
    kinds = list(fuels.by_kind(rows, "fuel"))

    def summed(role: str, weights: Floats) -> Array:
        tonnes = fuels.by_kind(rows, role)
        return np.array([np.nansum(tonnes.get(kind, 0.0) * weights) for kind in kinds])

    whole, main, boiler = (summed(role, weights) for role in ("fuel", "main_fuel", "boiler_fuel"))
    if not summed("main_fuel", 1.0).any():
        main = whole - boiler
    main = main.clip(0, whole)
    boiler = boiler.clip(0, whole - main)
    return tuple(
        (consumer, kind, t)
        for consumer, own in (
            ("main", main),
            ("boiler", boiler),
            ("gensets", whole - main - boiler),
        )
        for kind, t in zip(kinds, own.tolist(), strict=True)
        if t > 1e-9
    )


def _counted(year: YearTotals, rows: pd.DataFrame, weights: pd.Series) -> Tonnes:
    """With the estimate for days at sea without fuel, which is of the year's mix of fuels."""
    estimated_t = float((rows.unreported_t * weights).sum()) if year.unreported_t else 0.0
    estimated = [(who, kind, t * estimated_t / year.reported_t) for who, kind, t in year.tonnes]
    return (*_tonnes(rows, weights.to_numpy()), *(estimated if estimated_t else ()))


def _by_scope(year: YearTotals, rows: pd.DataFrame, scopes: pd.DataFrame) -> tuple[InScope, ...]:
    """A report with unknown ports is shared out like the fuel of the others."""
    is_unknown, parts = scopes.ets.isna(), []
    for (ets_share, fueleu_share), alike in rows.groupby([scopes.ets, scopes.fueleu]):
        of_known = alike.fuel_t.sum() / rows.fuel_t[~is_unknown].sum()
        weights = is_unknown * of_known + rows.index.isin(alike.index)
        scope = Scope(float(ets_share), float(fueleu_share), 0.0)
        shore_kwh = float((rows.shore_kwh * weights).sum())
        parts.append(InScope(scope, _counted(year, rows, weights), shore_kwh))
    return tuple(parts)


def _bunkers(ledger: Ledger, burnt: Tonnes, scope: Scope | None = None) -> list[Bunker]:
    """A column that names only a kind counts as fossil, a grade as itself, and any other as her own fuel."""
    ship, bunkers = ledger.ship, []
    for consumer, kind, tonnes in burnt:
        name = fuels.her_fuel(ship, ship.baseline_mode, "", kind)
        hers = ledger.bunkers(Usage([Burn(consumer, name, tonnes, scope)]))
        bunkers += [hers[0]._replace(kind=KINDS[kind], tonnes=tonnes)] if kind in KINDS else hers
    return bunkers


def year_bunkers(ledger: Ledger, totals: YearTotals) -> list[Bunker]:
    """All her fuel, with the estimated."""
    ratio = 1 + totals.unreported_t / (totals.reported_t or 1)
    return _bunkers(ledger, tuple((who, kind, ratio * t) for who, kind, t in totals.tonnes))


def _under_eu_rules(ledger: Ledger, totals: YearTotals) -> list[Bunker]:
    """Fuel and shore power, in their scopes where her ports give them."""
    if not totals.by_scope:
        return [*year_bunkers(ledger, totals), from_shore((totals.shore_kwh or 0) / 1000)]
    return [
        bunker
        for scope, tonnes, shore_kwh in totals.by_scope
        for bunker in (*_bunkers(ledger, tonnes, scope), from_shore(shore_kwh / 1000, scope))
    ]


def trade_of(ledger: Ledger, totals: YearTotals) -> Trade | None:
    """By her ports, or as entered. No placeholder stands in for it."""
    return totals.trade or (
        ledger.prices.trade if "within_eu_pct" in ledger.prices.entered else None
    )


def reported_cii(ledger: Ledger, totals: YearTotals) -> cii.Rated:
    """Raises OutsideRuleError."""
    if not (bunkers := year_bunkers(ledger, totals)):
        raise OutsideRuleError("The CII needs her fuel.")
    return cii.rated(ledger.vessel, totals.year, bunkers, totals.distance_nm)


def year_figures(ledger: Ledger, totals: YearTotals) -> dict[str, Any]:
    """A rule that does not cover her or the year gives no figure."""
    vessel, prices, year, bunkers = (
        ledger.vessel,
        ledger.prices,
        totals.year,
        year_bunkers(ledger, totals),
    )
    row: dict[str, Any] = {
        "year": year,
        "days_reported": totals.days_reported,
        "fuel_t": totals.reported_t,
        "distance_nm": totals.distance_nm,
    }
    if not bunkers:
        return row
    with contextlib.suppress(OutsideRuleError):
        row["cii_attained"] = cii.attained(vessel, bunkers, totals.distance_nm)
        rated = cii.rated(vessel, year, bunkers, totals.distance_nm)
        row |= {"cii_required": rated.required, "cii_rating": rated.rating}
    row["shore_kwh"] = totals.shore_kwh
    if her_trade := trade_of(ledger, totals):
        counted, ets_share = _under_eu_rules(ledger, totals), prices.ets_share(year)
        row["fueleu_share_pct"] = 100 * her_trade.counted
        row["eu_share_pct"] = 100 * (totals.ets_share if totals.by_scope else ets_share)
        with contextlib.suppress(OutsideRuleError):
            row["ets_allowances_t"] = float(ets.allowances_t(vessel, year, counted, ets_share))
            row["ets_usd"] = row["ets_allowances_t"] * prices.allowance_eur_t * prices.usd_per_eur
        with contextlib.suppress(OutsideRuleError):
            balance = fueleu.balance(vessel, year, counted, her_trade)
            row |= {"fueleu": balance, "fueleu_balance_t": float(balance.balance_t)}
    if uk_share := 1.0 if totals.uk_is_by_ports else prices.uk_pct / 100:
        with contextlib.suppress(OutsideRuleError):
            uk_t = ets.allowances_t(
                vessel, year, _bunkers(ledger, totals.uk_tonnes), uk_share, "uk"
            )
            row["uk_ets_allowances_t"] = float(uk_t)
            row["uk_ets_usd"] = float(uk_t) * prices.uk_allowance_gbp_t * prices.usd_per_gbp
    return row


def years_table(ledger: Ledger, years: Sequence[YearTotals]) -> Table:
    rows = [year_figures(ledger, totals) for totals in years]
    covered = [row for row in rows if "fueleu" in row]
    penalties_eur = fueleu.penalties_eur([row["fueleu"] for row in covered], surcharge=True)
    for row, penalty_eur in zip(covered, penalties_eur, strict=True):
        row["fueleu_penalty_eur"] = float(penalty_eur)
    return Table.of("Each year, from her reports", _COLUMNS, rows)


def to_read(years: Table) -> list[Table]:
    """Most ships have nothing in the last columns. With them, it is too wide for one table."""

    def has(name: str) -> bool:
        if name == "fueleu_share_pct":
            return any(abs(r.get(name, 0) - r.get("eu_share_pct", 0)) >= 0.5 for r in years.rows)
        return name not in _SELDOM or any(row.get(name) for row in years.rows)

    names = [column.name for column in years.columns if has(column.name)]
    if names[-1] == "fueleu_penalty_eur":
        return [years.only(*names)]
    split = names.index("eu_share_pct")
    carbon = replace(years.only("year", *names[split:]), title="Allowances and FuelEU")
    return [years.only(*names[:split]), carbon]


def _on_allowances(ledger: Ledger, years: Sequence[YearTotals]) -> list[str]:
    notices, uk_pct = [], ledger.prices.uk_pct
    rebated = (each for each in years if ets.has_ice_rebate(ledger.vessel, each.year))
    if any(year_figures(ledger, each).get("ets_allowances_t") for each in rebated):
        notices.append(ets.ICE_REBATE_UNCONFIRMED)
    if uk_pct and uk_pct != reported_trade(ledger.ship).get("uk_pct"):
        if (
            not (years[-1].uk_tonnes or years[-1].uk_is_by_ports)
            or years[-1].year < trade.UK_ETS_STARTS.year
        ):
            notices.append(
                f"Her reports end before the UK ETS began, in {trade.UK_ETS_STARTS:%B %Y}."
            )
        elif years[-1].uk_is_by_ports:
            notices.append(f"Her UK allowances follow her ports, and not the entered {uk_pct:g} %.")
    return notices


def year_notices(ledger: Ledger, years: Sequence[YearTotals]) -> list[str]:
    notices = [words for totals in years for words in totals.doubts]
    notices += _on_allowances(ledger, years) if years else []
    if partial := [str(totals.year) for totals in years if totals.has_gaps]:
        notices.append(
            f"The reports cover only part of {', '.join(partial)}. The figures are those of that part."
        )
    has_boiler = any(consumer == "boiler" for totals in years for consumer, *_ in totals.tonnes)
    if not has_boiler and ledger.ship.loads.berth.heat_kw:
        notices.append(
            "The reports give no boiler fuel, but the outlook counts her boiler in port. If she has none, set her heat loads to 0 under Ships."
        )
    try:
        cii.attained(ledger.vessel, [], 1)
    except OutsideRuleError as reason:
        notices.append(str(reason))
    return notices


@cached(16)
def outlooks(ledger: Ledger, latest: YearTotals) -> list[Outlook]:
    """For the year of her last report, and for the next."""
    if not has_profile(ship := ledger.ship):
        return []
    found, next_year = [], YearTotals(latest.year + 1, (), 0.0, 0, 365, None)
    for totals, hull_ratio in ((latest, _hull_until_new_year(ship, latest)), (next_year, None)):
        with contextlib.suppress(OutsideRuleError):
            found.append(_outlook(ledger, totals, hull_ratio))
    return found


def _hull_until_new_year(ship: Ship, so_far: YearTotals) -> float:
    days = np.linspace(0, so_far.days_left, 50)
    return float(np.mean(ship.calibration.resistance_ahead(days))) if ship.calibration else 1.0


def heading_for(ledger: Ledger, so_far: YearTotals, fuel_ratio: float = 1.0) -> cii.Rated:
    """The year's end, where the rest of it takes that many times her usual fuel. Raises OutsideRuleError."""
    year, share = her_year(ledger.ship), so_far.days_left / 365
    pace = year.pace(hull_ratio=_hull_until_new_year(ledger.ship, so_far))
    usage = as_she_sails(ledger, pace).usage.mapped(lambda amount: np.asarray(amount).item())
    ahead = ledger.bunkers(usage.times(share * fuel_ratio))
    burnt, whole_nm = (
        year_bunkers(ledger, so_far),
        so_far.distance_nm + share * pace.distance_nm.item(),
    )
    return cii.rated(ledger.vessel, so_far.year, [*burnt, *ahead], whole_nm)._replace(
        spread_pct=year_level_spread_pct(ledger.ship, year.profile),
        reported=cii.attained(ledger.vessel, burnt, whole_nm),
    )


def _outlook(ledger: Ledger, so_far: YearTotals, hull_ratio: Floats | None) -> Outlook:
    pace = her_year(ledger.ship).pace(_SPEED_RATIOS[:, None], hull_ratio=hull_ratio)
    share, burnt = so_far.days_left / 365, year_bunkers(ledger, so_far)
    ahead = ledger.bunkers(as_she_sails(ledger, pace).usage.times(share))

    def rated(variant: int) -> cii.Rated:
        to_burn = [each._replace(tonnes=np.asarray(each.tonnes)[variant]) for each in ahead]
        distance_nm = so_far.distance_nm + share * pace.distance_nm[variant]
        return cii.rated(ledger.vessel, so_far.year, [*burnt, *to_burn], distance_nm)

    ratings = [rated(variant) for variant in range(_SPEED_RATIOS.size)]
    holds = np.array([each.rating in "ABC" for each in ratings])
    mean_kn, as_now = pace.distance_nm / pace.sea_hours, int(np.abs(_SPEED_RATIOS - 1).argmin())
    for_c_kn = math.floor(10 * mean_kn[holds].max()) / 10 if holds.any() else math.nan
    if holds[as_now]:  # both are shown to a tenth, and must not seem to disagree
        for_c_kn = max(for_c_kn, round(float(mean_kn[as_now]), 1))
    for_c_kn = math.inf if holds[-1] else for_c_kn
    whole_nm = so_far.distance_nm + share * pace.distance_nm[as_now]
    ends = ratings[as_now]._replace(
        spread_pct=year_level_spread_pct(ledger.ship, her_year(ledger.ship).profile),
        reported=cii.attained(ledger.vessel, burnt, whole_nm),
    )
    return Outlook(so_far.year, so_far.days_left, ends, float(mean_kn[as_now]), for_c_kn)
