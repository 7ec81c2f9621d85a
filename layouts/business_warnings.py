"""What could turn the verdict of a business case."""

from collections.abc import Mapping

import numpy as np

from layouts.prices import placeholder_words, rounded
from shipmodel.ledger.prices import CLEANING_TERMS, QUOTE_KEY, heavy_fuel_of, trade_doubts
from shipmodel.ships.footing import hull_doubts, mode_doubts, speed_doubts
from shipmodel.studies.cautions import (
    ASSUMED_ENVELOPE,
    NO_HEAT_AT_SEA,
    NO_STANDBY,
)
from shipmodel.studies.cleaning import excess_of
from shipmodel.studies.engine_view import exhaust_doubts
from shipmodel.studies.fleet.standing import NOTHING_USD
from shipmodel.studies.invest.case import MOST_CHANCE_OF_LOSS, Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.year import Year
from shipmodel.studies.legs import modes_of, sulphur_warnings
from shipmodel.studies.voyage import WITHOUT_SPARE_GENSET
from shipmodel.words import listed

_MUCH_OF_A_STEP = 0.2


def warnings_of(case: Case, focus: Option, free: Option) -> list[str]:
    """`free` is the part of `focus` that needs no investment."""
    outside = [" ".join(case.outside)] if case.outside else []
    return [
        *_of_the_money(case, focus, free),
        *_of_the_fuels(case, focus),
        *_of_her_modes(case, focus),
        *_of_the_model(case, focus, free),
        *outside,
    ]


def made_up_year(year: Year) -> str:
    speeds_kn = year.today.entered_speed_kn[(year.legs.state == "sea").to_numpy()]
    return f"This year is made up, at {speeds_kn.min():.1f} to {speeds_kn.max():.1f} kn. What a mode saves hangs on the speed, so give her own profile before you decide."


def _of_the_money(case: Case, focus: Option, free: Option) -> list[str]:
    warnings = []
    fuels = [*case.fuels_of(TODAY), *case.fuels_of(focus)]
    if case.equipment(focus) and (deciding := case.deciding_placeholders(focus)):
        warnings.append(
            f"Placeholders decide this: {listed(placeholder_words(deciding))}. Enter your own to get a recommendation."
        )
    elif (
        others := case.ledger.placeholders(fuels)
        + ([] if case.knows_hire else ["earnings_usd_day"])
        + [key for key in CLEANING_TERMS if "cleaning" in focus and key not in case.prices.entered]
    ):
        warnings.append(f"These are still placeholders: {listed(placeholder_words(others))}.")
    if case.equipment(focus) and case.figures(focus)["quoted"] and case.npv_usd(focus) > 0:
        if (chance := case.chance_of_loss(focus)) > MOST_CHANCE_OF_LOSS:
            warnings.append(
                f"It loses money in {100 * chance:.0f} % of the samples under Uncertainty, so it is not recommended."
            )
        elif risky := case.risky_parts(focus):
            warnings.append(
                f"On top of the rest, {_equipment(case, risky)} may well lose money, so this set is not recommended."
            )
        if parts := case.parts_on_penalty(focus):
            what = (
                "It"
                if len(parts) == len(case.equipment(focus))
                else f"Of this set, {_equipment(case, parts)}"
            )
            warnings.append(
                f"{what} pays only if she would otherwise pay the FuelEU penalty. At the pool price it does not, and some biofuel may end her deficit for less: that is not tried here."
            )
    if (pooled_usd := case.pooled_break_even_usd(focus)) >= 0:
        worth = f"pays only under {rounded(pooled_usd):,.0f} USD"
        if case.is_quoted(focus):
            worth += f", and its present value at the quote is {rounded(case.pooled_npv_usd(focus)):,.0f} USD"
        warnings.append(
            f"Much of its worth is a FuelEU penalty that it avoids. If she can join a pool at {case.prices.pool_eur_t:,.0f} EUR/t instead, it {worth if pooled_usd >= NOTHING_USD else 'is worthless'}. The likely ranges leave that out."
        )
    if worse := case.worse_ratings(focus):
        warnings.append(_worse_rating_words(worse))
    if year := case.corrective_plan_year(focus):
        slows = " If that slows her, the retrofit saves less than is counted here."
        warnings.append(
            f"Her CII calls for a corrective plan after {year}, even with the free steps.{slows if case.equipment(focus) else ''}"
        )
    if hours_usd := case.unsure_hours_usd(free, TODAY):
        warnings.append(
            f"Of the free saving, {rounded(hours_usd):,.0f} USD is running hours at a placeholder for their cost. Enter your own."
        )
    if case.lives_on_hours(focus):
        warnings.append(
            "Most of what the retrofit saves is running hours. That holds only if overhauls and spares really fall with them."
        )
    if case.is_near_fueleu_zero(focus):
        warnings.append(
            "It leaves her FuelEU balance near zero. A year without a deficit resets the penalty's yearly rise, so a small change can move its worth by much."
        )
    return warnings + trade_doubts(case.ship, case.prices) + case.ledger.doubts(fuels)


def _equipment(case: Case, names: list[str]) -> str:
    labels = (case.options.measures[name] for name in names)
    return listed([label[0].lower() + label[1:] for label in labels])


def _rests_on_fuel_mix(case: Case, focus: Option) -> bool:
    steps = (case.appraisal(after, against=before) for before, after in case.steps(focus))
    return any(
        step.sources_usd["cheaper_fuel"][0].item()
        > _MUCH_OF_A_STEP * abs(step.savings_usd[0].item())
        for step in steps
    )


def _more_hsfo_pct(case: Case) -> float:
    """By weight, than the heavy fuel that she is taken to burn today."""
    fuels, heavy = case.ship.all_fuels, heavy_fuel_of(case.ship)
    if heavy not in case.fuels_of(TODAY):
        return 0.0
    return 100 * (fuels["HSFO"].mass_factor / fuels[heavy].mass_factor - 1)


def _of_the_fuels(case: Case, focus: Option) -> list[str]:
    ship, legs, warnings = case.ship, case.options.year.legs, []
    changes_over = legs.eca.any() or legs.main_fuel.nunique() > 1
    if _rests_on_fuel_mix(case, focus) and not changes_over:
        warnings.append(
            "Her year has no time in an emission control area, such as the Baltic, the North Sea or the Mediterranean. There she burns other fuel, which changes this saving: mark such legs under ECA."
        )
    if "genset-fuel" in focus and "gensets.heavy_fuel_capable" in ship.sources.estimated:
        warnings.append(
            "The gensets are assumed to be able to burn the main engine's fuel. Check that with their maker."
        )
    if case.options.usage(TODAY).lacks_engines:
        warnings.append(
            "Today's fuel needs engines that the ship lacks. The figures take her to have them."
        )
    weighs_scrubber = "scrubber" in focus or QUOTE_KEY + "scrubber" in case.prices.entered
    if weighs_scrubber and (more_pct := _more_hsfo_pct(case)) >= 1:
        warnings.append(
            f"She is taken to burn {more_pct:.1f} % more HSFO by weight than {ship.baseline.main_fuel}, which has a higher heating value. If she really burns VLSFO, choose that as today's fuel: the scrubber is then worth much more."
        )
    if any(map(ship.scrubs, legs.aux_fuel[legs.speed_kn == 0])):
        warnings.append(
            "She is taken to scrub in port too. Many ports forbid that: give those legs the fuel that she burns there, and shore power is worth more."
        )
    return warnings + sulphur_warnings(ship, case.fuels_of(TODAY))


def _of_the_model(case: Case, focus: Option, free: Option) -> list[str]:
    ship, warnings = case.ship, []
    if outside := [option for option in (focus, free) if case.is_much_extrapolated(option)]:
        usage = case.options.usage(outside[0])
        when = "Then" if outside[0] == focus else "On the free steps alone"
        share_pct = 100 * usage.extrapolated_saving_share
        saving = (
            f", and {share_pct:.0f} % of what her modes save is made there"
            if share_pct >= 1
            else ""
        )
        warnings.append(
            f"{when} she spends {100 * usage.extrapolated_share:.0f} % of her time under way outside the tested range of the engine, propeller or hull model{saving}. Compare gives the reason at each speed and loading."
        )
    warnings += [*case.options.year.notices, *hull_doubts(ship), *speed_doubts(ship)]
    if (excess := excess_of(ship)) and excess.points_to_engine:
        warnings.append(
            f"She takes {excess.power_pct:.0f} % more power than at her best, but burns more at equal rpm than fouling explains. No cleaning is counted: check engine, propeller, fuel and meters."
        )
    if "whr" in focus:
        warnings += [
            *exhaust_doubts(ship),
            f"Waste heat recovery is taken to turn {100 * ship.waste_heat.exergy_efficiency:.0f} % of the exhaust's exergy into electricity. Ask its maker to guarantee the kW at her usual load, and hold them against Waste heat on Compare.",
        ]
    if case.lacks_heat_load(focus):
        warnings.append(f"{NO_HEAT_AT_SEA} Enter her heat load at sea to get a recommendation.")
    return warnings


def _of_her_modes(case: Case, focus: Option) -> list[str]:
    ship, usage = case.ship, case.options.usage(focus)
    modes = modes_of(case.options.year.legs)
    told = list(dict.fromkeys(words for mode in modes for words in mode_doubts(ship, mode)))
    engine_hours, today_hours = (case.books(each).usage.engine_hours for each in (focus, TODAY))
    if (fewer_h := np.asarray(today_hours - engine_hours).item()) >= 1:
        told.append(
            f"She then runs her main engines for {fewer_h:,.0f} fewer hours a year. If her crew already stops engines where it can, the saving is smaller."
        )
    if hours := usage.lost_standby_hours:
        told.append(NO_STANDBY.format(f"for a further {hours:,.0f} h a year"))
    if hours := usage.hours_short_of_air:
        told.append(
            f"The main engine may then run short of air for a further {hours:,.0f} h a year. Where the crew must raise the rpm against smoke and hot exhaust, the saving is smaller."
        )
    if usage.hours_on_assumed_envelope:
        told.append(ASSUMED_ENVELOPE.format("on the bridge card"))
    if ship.baseline.generation == "pti-spare":
        told.append(
            WITHOUT_SPARE_GENSET.format(
                "the legs where that saves, unless she manoeuvres or has Beaufort 6 or more"
            )
        )
    if "shore" in focus and not (case.options.year.legs.state == "anchor").any():
        told.append(
            "Her year has no time at anchor, so every stopped hour counts as alongside. Shore power is worth less for each that is not."
        )
    if "shore" in focus and "loads.berth.electric_kw" in ship.sources.estimated:
        told.append(
            "What shore power is worth follows her electric load alongside, which is an estimate unless her profile gives it."
        )
    return told


def _worse_rating_words(letters: Mapping[int, tuple[str, str]]) -> str:
    changes = [f"from {old} to {new} in {year}" for year, (old, new) in letters.items()]
    words = f"Against the free steps alone, the retrofit takes her CII {listed(changes)}."
    if any(new in "DE" for _, new in letters.values()):
        words += " Three years of D, or one of E, call for a corrective plan."
    return words
