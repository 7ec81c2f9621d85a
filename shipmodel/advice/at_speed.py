"""The advice at a chosen speed and over all speeds, kept for the sliders, and its alternatives."""

import numpy as np

from shipmodel.advice.advise import Advice, Question, Verdict, advise
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.doubt.savings import Likely
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Point
from shipmodel.plant.sweeps import LazySweep, near_point, point, speed_scale_kn, sweep
from shipmodel.runtime.cache import cached
from shipmodel.ships import battery_offer
from shipmodel.ships.evidence import lacks_for_orders
from shipmodel.ships.measures import missing_retrofits, retrofits
from shipmodel.ships.ship import Ship

MAP_SPEEDS, MAP_MARGINS = 100, 40


def over_speed(question: Question) -> Advice:
    """At every speed of the ship's sweep."""
    return _over_speed(question.at(0.0)).whole()


@cached(128)
def _over_speed(question: Question) -> LazySweep[Advice]:
    return LazySweep(question.ship, lambda: advise(question, sweep))


@cached(1024)
def at_speed(question: Question) -> Verdict:
    """Read from the advice over all speeds, wherever that settles the mode."""
    line = _over_speed(question.at(0.0))
    if (place := line.place_of(float(question.conditions.speed_kn))) is not None:
        advice, before, adviser = line.whole(), int(place), question.adviser
        if place == before:
            return advice.at(before)
        if advice.holds_to_next[before]:
            best, today = (
                adviser.shown(
                    near_point(
                        each.ship, each.mode, question.conditions, adviser.aim(each.ship, each.mode)
                    )
                )
                for each in (advice.candidates[advice.choice[before]], advice.today)
            )
            return Verdict(adviser, best, today, "")
    return advise(question, point).at()


def best_mode_map(question: Question) -> tuple[Array, Array, Advice]:
    """Speeds, sea margins, and the advice by margin and speed."""
    top_kn = speed_scale_kn(question.ship)
    speed_kn = np.linspace(round(0.3 * top_kn), top_kn, MAP_SPEEDS)
    margin_pct = 1.5 * np.arange(MAP_MARGINS)
    grid = question.conditions._replace(speed_kn=speed_kn, sea_margin_pct=margin_pct[:, None])
    return speed_kn, margin_pct, advise(question._replace(conditions=grid))


def by_other_objectives(question: Question) -> dict[str, Verdict]:
    """The advice under each other objective, where it is another way to run the plant."""
    own, adviser = at_speed(question), question.adviser
    verdicts = {
        objective: at_speed(question._replace(adviser=adviser.with_objective(objective)))
        for objective in ("cost", "fuel", "co2")
        if objective != adviser.policy.objective
    }
    return {
        objective: verdict
        for objective, verdict in verdicts.items()
        if own.best and verdict.best and _machinery(verdict.best) != _machinery(own.best)
    }


def keeping_reserve(question: Question) -> Point | None:
    """The best mode that keeps the reserve, where the advised one does not."""
    adviser, advised = question.adviser, at_speed(question).best
    if advised is None or adviser.keeps_reserve(advised):
        return None
    candidates = advise(question._replace(control="", generation=""), point).candidates
    scores = [
        float(adviser.candidate(each).score) if adviser.keeps_reserve(each) else np.inf
        for each in candidates
    ]
    return candidates[int(np.argmin(scores))].at() if min(scores) < np.inf else None


def worth_finding_out(question: Question) -> tuple[Mode, Likely] | None:
    """Where today's mode is kept: the mode that may save most, though it does not on most plausible ships."""
    adviser, verdict = question.adviser, at_speed(question)
    if not (
        verdict.keeps_today and lacks_for_orders(question.ship) and question.conditions.speed_kn
    ):
        return None
    unbound = Adviser(adviser.ledger, adviser.policy._replace(allows_for_doubt=False))
    others = advise(question._replace(adviser=unbound), point).candidates
    savings = {
        other.mode: adviser.saved_per_day(other, verdict.today)
        for other in others
        if np.isfinite(adviser.candidate(other).score)
    }
    trifle_usd = verdict.accounts[1].total_usd * adviser.policy.trifle_pct / 100
    hopeful = [(mode, saved) for mode, saved in savings.items() if saved.high > trifle_usd]
    return max(hopeful, key=lambda found: float(found[1].high), default=None)


def _machinery(solved: Point) -> tuple[Mode, int, int]:
    return solved.mode, int(solved["main_engines_running"]), int(solved["gensets_running"])


def on_cheaper_genset_fuel(question: Question) -> Question | None:
    """The same question with the gensets on the main engine's fuel, where that saves more than a trifle."""
    today = question.today
    if today.aux_fuel == today.main_fuel or not question.ship.gensets_take(today.main_fuel):
        return None
    other = question._replace(today=today._replace(aux_fuel=today.main_fuel))
    return other if saves_usd_day(question, other) else None


def plant_retrofits(ship: Ship) -> list[str]:
    """Those that she lacks, and that change which machines run."""
    return [
        name
        for name in missing_retrofits(ship)
        if retrofits()[name].generations or name == battery_offer.MEASURE
    ]


def battery_for_spare(question: Question) -> Verdict | None:
    """Where the advice stops her spare genset: the same with a battery that covers a trip, if one does."""
    if battery_offer.MEASURE not in missing_retrofits(question.ship):
        return None
    if not any(note.key == "no-spare" for note in at_speed(question).notes):
        return None
    with_spare = question.ship.baseline.generation
    verdict = at_speed(question._replace(retrofits=(battery_offer.MEASURE,), generation=with_spare))
    is_covered = verdict.best and verdict.best["battery_covers_a_trip"]
    return verdict if is_covered and verdict.saved("total_usd") > 0 else None


def best_retrofit(question: Question) -> Question | None:
    """The same question with the one retrofit of her plant that saves most, if any does."""
    refitted = [question._replace(retrofits=(name,)) for name in plant_retrofits(question.ship)]
    freest = question.ship.controls[-1]  # no other control mode is cheaper

    def cost_usd_day(other: Question) -> float:
        return float(at_speed(other._replace(control=freest)).accounts[0].total_usd)

    best = min(refitted, key=cost_usd_day, default=None)
    return best if best and saves_usd_day(question, best) else None


def saves_usd_day(question: Question, other: Question) -> float:
    """What the advice for `other` saves on that for `question`; 0 for a trifle or a loss."""
    usual, changed = (float(at_speed(each).accounts[0].total_usd) for each in (question, other))
    return (
        usual - changed
        if usual - changed > usual * question.adviser.policy.trifle_pct / 100
        else 0.0
    )
