"""Her reports, added up by month or by year. Each counts whole in the month of its date."""

from collections.abc import Sequence

import pandas as pd

from shipmodel.ledger.accounts import Ledger
from shipmodel.studies.performance.by_report import FUEL_COLUMNS
from shipmodel.studies.performance.years import YearTotals, reported_cii, years_table

AMOUNTS = (
    "hours",
    "period_hours",
    "distance_nm",
    "fuel_t",
    "main_fuel_t",
    "aux_fuel_t",
    "boiler_fuel_t",
    *FUEL_COLUMNS,
    "estimated_fuel_t",
    "expected_main_fuel_t",
    "compared_main_fuel_t",
    "co2_t",
    "fuel_usd",
    "ets_allowances_t",
    "ets_usd",
    "fueleu_balance_t",
)
PLACEHOLDERS = ("fuel_price_is_placeholder", "ets_price_is_placeholder")
# In the API these follow all the others.
LATER_AMOUNTS = ("shore_kwh", "uk_ets_allowances_t", "uk_ets_usd")
LATER_FLAGS = ("uk_ets_price_is_placeholder", "ice_rebate_is_unconfirmed")


def by_year(ledger: Ledger, reports: pd.DataFrame, years: Sequence[YearTotals]) -> pd.DataFrame:
    """`reports` are those of `by_report`."""
    return _summed(reports, reports.time.dt.year).join(_of_whole_years(ledger, years))


def by_month(ledger: Ledger, reports: pd.DataFrame, years: Sequence[YearTotals]) -> pd.DataFrame:
    """A rating and a penalty belong to a year. So the rating is that of the year up to the
    month's end, and the penalty stands in the year's last month.
    """
    months = _summed(reports, reports.time.dt.to_period("M"))
    year = pd.Series(months.index.year, months.index)
    whole = _of_whole_years(ledger, years)
    so_far = months[["cii_times_nm", "distance_nm"]].groupby(year).cumsum().groupby(year).ffill()
    attained = _attained(so_far)
    has_rating = whole.cii_rating.notna()
    rated = {each.year: reported_cii(ledger, each) for each in years if has_rating[each.year]}
    ratings = [
        rated[its_year]._replace(attained=value).rating if its_year in rated and value > 0 else None
        for its_year, value in zip(year, attained, strict=True)
    ]
    return months.assign(
        year=year,
        cii_attained_ytd=attained,
        cii_required=year.map(whole.cii_required),
        cii_rating_ytd=ratings,
        fueleu_penalty_eur=year.drop_duplicates(keep="last").map(whole.fueleu_penalty_eur),
    )


def _of_whole_years(ledger: Ledger, years: Sequence[YearTotals]) -> pd.DataFrame:
    names = ["year", "days_reported", "cii_required", "cii_rating", "fueleu_penalty_eur"]
    return pd.DataFrame(years_table(ledger, years).rows, columns=names).set_index("year")


def _summed(reports: pd.DataFrame, period: pd.Series) -> pd.DataFrame:
    groups = reports.groupby(period)
    sums = groups[[*AMOUNTS, *LATER_AMOUNTS, "cii_times_nm"]].sum(min_count=1)
    shares_pct = reports[["eu_share_pct", "fueleu_share_pct"]]
    pct_times_t = shares_pct.mul(reports.fuel_t, axis=0).groupby(period).sum(min_count=1)
    # A sum without one of her fuels would look like a cheap month.
    is_unpriced = (reports.fuel_usd.isna() & reports.fuel_t.notna()).groupby(period).any()
    return sums.join(groups[[*PLACEHOLDERS, *LATER_FLAGS]].max()).assign(
        fuel_usd=sums.fuel_usd.mask(is_unpriced),
        reports=groups.size(),
        mended_reports=(reports.status == "mended").groupby(period).sum(),
        faulty_reports=(reports.status == "faulty").groupby(period).sum(),
        **pct_times_t.div(sums.fuel_t.where(sums.fuel_t > 0), axis=0),
        cii_attained=_attained(sums),
    )


def _attained(sums: pd.DataFrame) -> pd.Series:
    return sums.cii_times_nm / sums.distance_nm.where(sums.distance_nm > 0)
