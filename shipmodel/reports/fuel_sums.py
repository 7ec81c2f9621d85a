"""A report's fuel by consumer and in all, from its cells."""

import numpy as np
import pandas as pd

from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG
from shipmodel.reports.cells import (
    CLEARED,
    CONSUMERS,
    fuel_cell,
    fuel_cells,
    numbers,
    rate_cell,
    tonnes,
)
from shipmodel.reports.readers.roles import GRADES, LOG_FUELS, USUAL_FUEL, kind_of_grade

_AGREES = 0.05
ROUNDING_T = 0.11


def _by_kind(fuel: pd.DataFrame, role: str) -> pd.DataFrame:
    own = fuel[fuel_cells(fuel, role)].rename(columns=lambda name: name.partition(":")[2])
    return own.fillna(0).where(own.notna().any(axis=1), axis=0)


def _weighed(by_kind: pd.DataFrame, place: int | None = None) -> pd.Series:
    """The sum, or with `place` that of CO2 (0) or of heat (1)."""
    factors = [
        1 if place is None else LOG_FUELS[USUAL_FUEL.get(kind, kind)][place] for kind in by_kind
    ]
    return (by_kind * factors).sum(axis=1, min_count=1).astype(float)


def _total_holding(fuel: str, totalled: list[str]) -> str:
    """Total HFO holds the main engine's HSFO, unless that has a total of its own. "" if none does."""
    alike = [name for name in totalled if kind_of_grade(name) == kind_of_grade(fuel)]
    return (
        fuel
        if fuel in alike
        else kind_of_grade(fuel)
        if kind_of_grade(fuel) in alike
        else next(iter(alike), "")
    )


def replacing_other_grades(new: pd.DataFrame, held: pd.DataFrame) -> pd.DataFrame:
    """A file gives all of a consumer's fuel of one kind. Its HSFO replaces what is held as HFO."""
    new = new.copy()
    for role in CONSUMERS:
        given = np.isfinite(new[fuel_cells(new, role)])
        kinds = [kind_of_grade(name.partition(":")[2]) for name in given]
        for name in fuel_cells(held, role):
            is_alike = [kind == kind_of_grade(name.partition(":")[2]) for kind in kinds]
            if any(is_alike):
                own = new.reindex(columns=[name])[name]
                new[name] = own.mask(own.isna() & given.loc[:, is_alike].any(axis=1), CLEARED)
    return new


def parts_of(total: str, cells: pd.DataFrame) -> list[str]:
    """The consumers' cells that a cell of the total holds."""
    kind, is_alone = total.partition(":")[2], len(fuel_cells(cells, "total_fuel")) == 1
    totalled = [name.partition(":")[2] for name in fuel_cells(cells, "total_fuel")]
    return [
        name
        for role in CONSUMERS
        for name in fuel_cells(cells, role)
        if role != "total_fuel"
        and (
            kind in ("total_fuel", _total_holding(name.partition(":")[2], totalled))
            or (
                name == fuel_cell(role, role)
                and (is_alone or USUAL_FUEL[role] == kind_of_grade(kind))
            )
        )
    ]


def carried_totals(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The totals of `after`, moved by as much as their consumers have changed since `before`.

    A total that did not hold the old figures stays: it was right when they were wrong.
    """
    totals = after[fuel_cells(after, "total_fuel")].copy()
    for total in totals:
        parts_t = change_t = pd.Series(0.0, after.index)
        for name in parts_of(total, after):
            old_t, new_t = numbers(before, name).fillna(0), numbers(after, name).fillna(0)
            # A consumer that had no figure was in the total all along.
            had_figure = tonnes(before, name.partition("_t:")[0]).notna()
            parts_t, change_t = parts_t + old_t, change_t + (new_t - old_t).where(had_figure, 0)
        rest_t = totals[total] - parts_t
        was_too_much = rest_t < -np.fmax(0.02 * parts_t, ROUNDING_T)
        was_too_little = (change_t > ROUNDING_T) & (change_t <= rest_t + ROUNDING_T)
        was_too_little &= (change_t >= rest_t - ROUNDING_T) | (change_t > totals[total] / 2)
        moves = (change_t != 0) & ~was_too_much & ~was_too_little
        totals[total] = totals[total].mask(moves, (totals[total] + change_t).round(9).clip(lower=0))
    return totals


def fuel_sums(
    fuel: pd.DataFrame, rows: pd.DataFrame, total_is_told: pd.Series, notices: list[str]
) -> dict[str, pd.Series]:
    by_role = {role: _by_kind(fuel, role) for role in CONSUMERS}
    whole = by_role.pop("total_fuel")
    summed = pd.DataFrame(index=fuel.index)
    for masses in by_role.values():
        summed = summed.add(masses, fill_value=0)
    if len(whole.columns) and "total_fuel" not in whole:
        # Totals of some fuels leave out what the consumers burn of the others.
        others = [
            kind for kind in summed if kind in LOG_FUELS and not _total_holding(kind, list(whole))
        ]
        whole = whole.join(summed[others].where(whole.notna().any(axis=1), axis=0))
    for grade in GRADES:  # it keeps its name within a total that is less exact
        holder = kind_of_grade(grade) if kind_of_grade(grade) in whole else "total_fuel"
        if grade in summed and grade not in whole and holder in whole:
            whole[grade] = (
                summed[grade].fillna(0).clip(upper=whole[holder]).where(whole[holder].notna())
            )
            whole[holder] -= whole[grade]
    # A reported total holds the consumers, and perhaps more than those that have columns.
    whole_t, summed_t = _weighed(whole), _weighed(summed)
    takes_whole = (whole_t > summed_t) | summed_t.isna() | (whole_t.notna() & total_is_told)
    kinds = sorted({*whole, *summed})
    total = whole.reindex(columns=kinds).where(takes_whole, summed.reindex(columns=kinds), axis=0)
    both = (whole_t > 0) & (summed_t > 0)
    if abs(whole_t[both].sum() - summed_t[both].sum()) > _AGREES * whole_t[both].sum():
        used = "The total" if takes_whole[both].all() else "On each row the larger"
        notices.append(
            f"The reported total of {whole_t[both].sum():,.1f} t and the consumers' {summed_t[both].sum():,.1f} t disagree. {used} is used."
        )

    sums = {"fuel_t": _weighed(total), "co2_t": _weighed(total, 0)}
    sums |= {fuel_cell("fuel", kind): total[kind] for kind in total}
    for role, masses in by_role.items():
        sums[f"{role}_t"] = _weighed(masses)
        sums |= {fuel_cell(role, kind): masses[kind] for kind in masses}
    # Gensets run all day, so the hours under way of a daily report serve only if they fill it.
    day_h = rows.hours.where(rows.hours >= 20) if rows.hours.median() > 6 else rows.hours
    for role, masses, hours in (
        ("main_fuel", by_role["main_fuel"], rows.hours),
        ("aux_fuel", by_role["aux_fuel"], rows.period_hours.fillna(day_h)),
        ("total_fuel", whole, rows.hours),
    ):
        flow_kg_h = 1000 * _weighed(masses, 1) / ISO_HEATING_VALUE_KJ_KG / hours
        sums[rate_cell(role)] = numbers(fuel, rate_cell(role)).fillna(flow_kg_h).where(hours > 0)
    return sums
