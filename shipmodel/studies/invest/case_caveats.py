"""What could turn the verdict of a business case."""

import contextlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipmodel.advice.caveats import Caveat, Severity
from shipmodel.ledger.prices import heavy_fuel_of, hour_keys, placeholder_words, price_key, term_of
from shipmodel.ledger.usage import Usage
from shipmodel.policy import MOST_CHANCE_OF_LOSS, MUCH_OF_A_SAVING, NOTHING_USD, SURVEY_YEARS
from shipmodel.rules import cii
from shipmodel.rules.common import OutsideRuleError
from shipmodel.ships.measures import SPEED, term_keys
from shipmodel.studies.invest.appraisal import Appraisal
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.words import listed, usd_in_round_figures

PLACEHOLDERS_DECIDE = "placeholders-decide"
_HIRE = "earnings_usd_day"
_NEAR_ZERO = 0.15  # of her FuelEU deficit
_MUST_CONNECT = ("container-ship", "ro-ro-passenger", "cruise-passenger")


@dataclass(frozen=True)
class Focus:
    case: Case
    option: Option

    @property
    def has_equipment(self) -> bool:
        return bool(self.case.equipment(self.option))

    @property
    def has_quote(self) -> bool:
        return self.has_equipment and self.case.is_quoted(self.option)

    @property
    def pays_at_quote(self) -> bool:
        return self.has_quote and self.case.npv_usd(self.option) > 0

    @property
    def usage(self) -> Usage:
        return self.case.books(self.option).usage

    @property
    def takes_shore_power_anew(self) -> bool:
        return bool(np.any(self.usage.shore_kwh > self.case.books(TODAY).usage.shore_kwh))

    def rests_on(self, *sources: str) -> bool:
        """Whether they make up much of what one of its steps saves in the first year."""
        steps = (
            self.case.appraisal(after, before) for before, after in self.case.steps(self.option)
        )
        return any(
            sum(step.sources_usd[name][0].item() for name in sources)
            > MUCH_OF_A_SAVING * max(abs(step.gross_saving_usd.item()), NOTHING_USD)
            for step in steps
        )

    @cached_property
    def price_keys(self) -> list[str]:
        case = self.case
        fuels = case.fuels_of(TODAY, case.reference(self.option), self.option)
        keys = case.ledger.price_keys(fuels, bool(np.any(self.usage.shore_kwh)))
        return list(dict.fromkeys([*keys, _HIRE, *self._terms]))

    @property
    def placeholders(self) -> list[str]:
        return [key for key in self.price_keys if key not in self.case.prices.entered]

    @property
    def _terms(self) -> list[str]:
        case = self.case
        keys = [key for name in case.options.of(*self.option) for key in term_keys(case.ship, name)]
        is_cut_short = case.years_left < case.terms.years + case.months_to_fit(self.option) / 12
        return [*keys, "final_age_years"] if self.has_equipment and is_cut_short else keys

    @cached_property
    def deciding_placeholders(self) -> list[str]:
        """Nothing is bought on a guessed price of what it saves. Any other decides if it could turn the verdict."""
        case = self.case
        own_terms = [
            key for name in case.equipment(self.option) for key in term_keys(case.ship, name)
        ]
        burnt = case.fuels_of(TODAY, case.reference(self.option), self.option)
        decisive = {*map(price_key, burnt), *own_terms}
        return [
            key
            for key in (self.placeholders if self.has_quote else ())
            if (self.pays_at_quote and key in decisive) or self._turns_verdict(key)
        ]

    def _turns_verdict(self, key: str) -> bool:
        """At the least that it can be, or at twice as much."""
        case, option, prices = self.case, self.option, self.case.prices
        if key == _HIRE:  # it acts through the speed at which she sails
            may_change = case.break_even_hire_usd_day > (
                0 if SPEED in option else prices.value(key) / 2
            )
            other_pace = case.options.of(*{SPEED} ^ {*option})
            return may_change and self.pays_at_quote != (case.npv_usd(other_pace) > 0)
        term = term_of(key)
        values = [term.low, min(2 * prices.value(key), term.high)]
        if key == "final_age_years":  # a special survey sooner or later
            values = [prices.final_age_years + years for years in (-SURVEY_YEARS, SURVEY_YEARS)]
        ends = [prices.with_value(key, value) for value in values]
        if key == "within_eu_pct":
            ends = [prices._replace(within_eu_pct=pct, to_from_eu_pct=0.0) for pct in (0.0, 100.0)]
        if key in (*hour_keys(case.ship), *self._terms):  # these act through the way she is run
            npv_usd = [case.at_prices(end).npv_usd(option) for end in ends]
        else:
            npv_usd = [case.repriced(option, end).npv_usd.item() for end in ends]
        return any((usd > 0) != self.pays_at_quote for usd in npv_usd)

    @cached_property
    def risky_parts(self) -> list[str]:
        """The equipment that is too likely to lose money on top of the rest of the option."""
        case = self.case
        return [
            case.options.measures[name]
            for name in (case.equipment(self.option) if self.pays_at_quote else ())
            if max(
                case.chance_of_loss(self.option),
                case.chance_of_loss(self.option, case.options.without(self.option, name)),
            )
            > MOST_CHANCE_OF_LOSS
        ]

    @cached_property
    def in_a_pool(self) -> Appraisal | None:
        """Where much of its worth is a FuelEU penalty, which a pool would settle for less."""
        case = self.case
        if not self.has_equipment or case.prices.penalty not in ("rising", "flat"):
            return None
        own, pooled = (
            case.appraisal(self.option),
            case.repriced(self.option, case.prices._replace(penalty="pool")),
        )
        is_much_less = pooled.break_even_usd < (1 - MUCH_OF_A_SAVING) * own.break_even_usd
        turns = self.pays_at_quote and pooled.npv_usd <= 0
        return pooled if own.break_even_usd > 0 and (is_much_less or turns) else None

    def ratings(self, option: Option) -> dict[int, cii.Rated]:
        with contextlib.suppress(OutsideRuleError):
            return self.case.cii_path(option)
        return {}

    @cached_property
    def worse_ratings(self) -> list[str]:
        own, today = self.ratings(self.option), self.ratings(self.case.reference(self.option))
        return [
            f"{own[y].letters} in place of {today[y].letters} in {y}"
            for y in own
            if own[y].is_worse_than(today[y])
        ]

    @cached_property
    def corrective_plan_year(self) -> int | None:
        """The first with a CII of E, or the third running with a D, at the centre of the range."""
        letters = ""
        for year, rated in self.ratings(self.option).items():
            if (letters := letters + rated.rating).endswith(("E", "DDD")):
                return year
        return None

    @cached_property
    def outside_rules(self) -> list[str]:
        try:
            cii.rated(self.case.ledger.vessel, self.case.cii_years[0], [], 1)
        except OutsideRuleError as reason:
            return [str(reason), *self.case.ledger.outside_rules()]
        return self.case.ledger.outside_rules()


def _in_a_pool(focus: Focus) -> str:
    assert focus.in_a_pool is not None
    usd = focus.in_a_pool.break_even_usd.item()
    worth = f"pays only under {usd_in_round_figures(usd)}" if usd >= NOTHING_USD else "is worthless"
    return f"Much of its worth is a FuelEU penalty that it avoids. If she can join a pool at {focus.case.prices.pool_eur_t:,.0f} EUR/t instead, it {worth}. The likely ranges leave that out."


def _is_near_fueleu_zero(focus: Focus) -> bool:
    """Whether the equipment all but ends her deficit in its first year, or only just does."""
    own = focus.case.appraisal(focus.option)
    own_t, without_t = (books.years[0].fueleu_balance_t for books in (own.books, own.reference))
    is_near = np.all(np.abs(own_t) < -_NEAR_ZERO * without_t)
    return bool(is_near) and focus.has_equipment and focus.case.prices.penalty == "rising"


def _more_hsfo_pct(focus: Focus) -> float:
    """By weight, than the heavy fuel that it takes the place of."""
    case, heavy = focus.case, heavy_fuel_of(focus.case.ship)
    if heavy not in case.fuels_of(TODAY) or "HSFO" not in case.fuels_of(focus.option):
        return 0.0
    return 100 * (
        case.ship.all_fuels["HSFO"].mass_factor / case.ship.all_fuels[heavy].mass_factor - 1
    )


def _never_changes_over(focus: Focus) -> bool:
    legs = focus.case.options.year.legs
    return not legs.eca.any() and legs.main_fuel.nunique() == 1


def _scrubs_in_port(focus: Focus) -> bool:
    legs = focus.case.options.year.legs
    return any(map(focus.case.ship.scrubs, legs.aux_fuel[legs.speed_kn == 0]))


def _other_placeholders(focus: Focus) -> list[str]:
    return [key for key in focus.placeholders if key not in focus.deciding_placeholders]


CASE_CAVEATS: list[Caveat[Focus]] = [
    Caveat(
        PLACEHOLDERS_DECIDE,
        Severity.DECISIVE,
        "placeholders decide it",
        lambda focus: (
            f"Placeholders decide this: {placeholder_words(focus.deciding_placeholders)}. Enter your own to get a verdict."
        ),
        lambda focus: bool(focus.deciding_placeholders),
    ),
    Caveat(
        "may-lose",
        Severity.DECISIVE,
        "it may well lose money",
        lambda focus: (
            f"{listed(focus.risky_parts)} loses money in more than {100 * MOST_CHANCE_OF_LOSS:.0f} % of the cases under Range."
        ),
        lambda focus: bool(focus.risky_parts),
    ),
    Caveat(
        "rests-on-penalty",
        Severity.MONEY,
        "much of it is a FuelEU penalty, and a pool is cheaper",
        _in_a_pool,
        lambda focus: focus.in_a_pool is not None,
    ),
    Caveat(
        "placeholders",
        Severity.MONEY,
        "some prices are placeholders",
        lambda focus: (
            f"These are still placeholders: {placeholder_words(_other_placeholders(focus))}."
        ),
        lambda focus: bool(_other_placeholders(focus)),
    ),
    Caveat(
        "worse-cii",
        Severity.MONEY,
        "her CII gets worse",
        lambda focus: (
            f"This makes her CII {listed(focus.worse_ratings)}. Three years of D, or one of E, call for a corrective plan."
        ),
        lambda focus: bool(focus.worse_ratings),
    ),
    Caveat(
        "corrective-plan",
        Severity.MONEY,
        "her CII may call for a corrective plan",
        lambda focus: (
            f"Her CII is likely to call for a corrective plan after {focus.corrective_plan_year}, even with these steps. If that slows her, they save less than is counted here."
        ),
        lambda focus: bool(focus.corrective_plan_year),
    ),
    Caveat(
        "running-hours",
        Severity.MONEY,
        "much of it is running hours",
        "Much of the saving is running hours. That holds only if overhauls and spares really fall with them, at the cost that is entered.",
        lambda focus: focus.rests_on("genset_hours", "engine_hours"),
    ),
    Caveat(
        "fueleu-near-zero",
        Severity.MONEY,
        "her FuelEU deficit just ends",
        "It leaves her FuelEU balance near zero. A year without a deficit resets the penalty's yearly rise, so a small change can move its worth by much.",
        _is_near_fueleu_zero,
    ),
    Caveat(
        "no-time-in-control-area",
        Severity.MONEY,
        "her year has no time in a control area",
        "Her year has no time in an emission control area, such as the Baltic, the North Sea or the Mediterranean. There she burns other fuel, which changes this saving: mark such legs under ECA.",
        lambda focus: _never_changes_over(focus) and focus.rests_on("cheaper_fuel"),
    ),
    Caveat(
        "heavier-hsfo",
        Severity.MONEY,
        "her fuel today has a high heating value",
        lambda focus: (
            f"She is assumed to burn {_more_hsfo_pct(focus):.1f} % more HSFO by weight than {focus.case.ship.baseline.main_fuel}, which has a higher heating value. If she really burns VLSFO, choose that as today's fuel: the scrubber is then worth much more."
        ),
        lambda focus: _more_hsfo_pct(focus) >= 1,
    ),
    Caveat(
        "scrubs-in-port",
        Severity.MONEY,
        "she is assumed to scrub in port",
        "She is assumed to scrub in port too. Many ports forbid that: give those legs the fuel that she burns there, and shore power is worth more.",
        _scrubs_in_port,
    ),
    Caveat(
        "no-time-at-anchor",
        Severity.MONEY,
        "her year has no time at anchor",
        "Her year has no time at anchor, so every stopped hour counts as alongside. Shore power is worth less for each that is not.",
        lambda focus: (
            focus.takes_shore_power_anew and "anchor" not in {*focus.case.options.year.legs.state}
        ),
    ),
    Caveat(
        "assumed-berth-load",
        Severity.MONEY,
        "her load alongside is estimated",
        "What shore power is worth follows her electric load alongside, which is an estimate unless her profile gives it.",
        lambda focus: (
            focus.takes_shore_power_anew
            and "loads.berth.electric_kw" in focus.case.ship.sources.estimated
        ),
    ),
    Caveat(
        "must-connect",
        Severity.CREW,
        "shore power becomes compulsory",
        "From 2030 FuelEU makes shore power compulsory for such a ship in the main EU ports. The penalty for going without is not counted.",
        lambda focus: (
            focus.case.ship.type in _MUST_CONNECT
            and not focus.case.ship.shore_power.fitted
            and focus.case.ledger.pays_for_carbon
        ),
    ),
    Caveat(
        "outside-rules",
        Severity.CREW,
        "a rule does not cover her",
        lambda focus: " ".join(focus.outside_rules),
        lambda focus: bool(focus.outside_rules),
    ),
]
