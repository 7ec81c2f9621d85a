"""A report's fuel by consumer and in all, from its cells."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG, Array
from shipmodel.reports.cells import CLEARED, CONSUMERS, Cells, fuel_cell, fuel_cells, rate_cell
from shipmodel.reports.gaps import added, filled, is_given, median, only
from shipmodel.reports.readers.roles import GRADES, LOG_FUELS, USUAL_FUEL, kind_of_grade

_AGREES = 0.05
ROUNDING_T = 0.11


def _by_kind(fuel: Cells, role: str) -> Cells:
    """A blank beside another fuel of the consumer is none."""
    none_t = only(0.0, is_given(fuel.tonnes(role)))
    own = {name.partition(":")[2]: filled(fuel[name], none_t) for name in fuel_cells(fuel, role)}
    return Cells(own, fuel.count)


def _weighed(by_kind: Cells, place: int | None = None) -> Array:
    """The sum, or with `place` that of CO2 (0) or of heat (1)."""
    parts = (
        tonnes if place is None else tonnes * LOG_FUELS[USUAL_FUEL.get(kind, kind)][place]
        for kind, tonnes in by_kind.items()
    )
    return added(parts, by_kind.count)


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


def parts_of(total: str, cells: Iterable[str]) -> list[str]:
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


def carried_totals(before: Cells, after: Cells) -> dict[str, Array]:
    """The totals of `after`, moved by as much as their consumers have changed since `before`.

    A total that did not hold the old figures stays: it was right when they were wrong.
    """
    totals = {}
    for total in fuel_cells(after, "total_fuel"):
        total_t = after[total]
        parts_t = change_t = np.zeros(after.count)
        for name in parts_of(total, after):
            old_t, new_t = filled(before.numbers(name), 0), filled(after.numbers(name), 0)
            # A consumer that had no figure was in the total all along.
            had_figure = is_given(before.tonnes(name.partition("_t:")[0]))
            parts_t, change_t = parts_t + old_t, change_t + np.where(had_figure, new_t - old_t, 0)
        rest_t = total_t - parts_t
        was_too_much = rest_t < -np.fmax(0.02 * parts_t, ROUNDING_T)
        was_too_little = (change_t > ROUNDING_T) & (change_t <= rest_t + ROUNDING_T)
        was_too_little &= (change_t >= rest_t - ROUNDING_T) | (change_t > total_t / 2)
        moves = (change_t != 0) & ~was_too_much & ~was_too_little
        totals[total] = np.where(moves, np.maximum((total_t + change_t).round(9), 0), total_t)
    return totals


def fuel_sums(
    fuel: Cells, hours: Array, period_hours: Array, total_is_told: Array, notices: list[str]
) -> dict[str, Array]:
    by_role, count = {role: _by_kind(fuel, role) for role in CONSUMERS}, fuel.count
    whole, summed = by_role.pop("total_fuel"), Cells({}, count)
    for kind in sorted({kind for masses in by_role.values() for kind in masses}):
        summed[kind] = added((own[kind] for own in by_role.values() if kind in own), count)
    if whole and "total_fuel" not in whole:
        # Totals of some fuels leave out what the consumers burn of the others.
        has_total = is_given(_weighed(whole))
        whole |= {
            kind: only(tonnes, has_total)
            for kind, tonnes in summed.items()
            if kind in LOG_FUELS and not _total_holding(kind, list(whole))
        }
    for grade in GRADES:  # it keeps its name within a total that is less exact
        holder = kind_of_grade(grade) if kind_of_grade(grade) in whole else "total_fuel"
        if grade in summed and grade not in whole and holder in whole:
            whole[grade] = np.minimum(filled(summed[grade], 0), whole[holder])
            whole[holder] = whole[holder] - whole[grade]
    # A reported total holds the consumers, and perhaps more than those that have columns.
    whole_t, summed_t = _weighed(whole), _weighed(summed)
    takes_whole = (whole_t > summed_t) | np.isnan(summed_t) | (is_given(whole_t) & total_is_told)
    total = Cells({}, count)
    for kind in sorted({*whole, *summed}):
        total[kind] = np.where(takes_whole, whole.get(kind, np.nan), summed.get(kind, np.nan))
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
    day_h = only(hours, hours >= 20) if median(hours) > 6 else hours
    for role, masses, span_h in (
        ("main_fuel", by_role["main_fuel"], hours),
        ("aux_fuel", by_role["aux_fuel"], filled(period_hours, day_h)),
        ("total_fuel", whole, hours),
    ):
        flow_kg_h = 1000 * _weighed(masses, 1) / ISO_HEATING_VALUE_KJ_KG / span_h
        sums[rate_cell(role)] = only(filled(fuel.numbers(rate_cell(role)), flow_kg_h), span_h > 0)
    return sums
