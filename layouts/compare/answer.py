"""The answer at the top of the Compare page."""

import math

from dash import html

from layouts import prices
from layouts.common import advice_words as words
from layouts.common import widgets
from layouts.common.widgets import Children, Component
from layouts.compare.card import other_name, side_by_side, today_name
from shipmodel.advice import at_speed
from shipmodel.advice.advise import Question
from shipmodel.advice.caveats import Severity
from shipmodel.advice.tested_range import outside_data
from shipmodel.operation.profile import has_profile
from shipmodel.plant.solve import Point
from shipmodel.plant.status import Limit, Remark
from shipmodel.plant.sweeps import top_speed_kn
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.ships.measures import MEASURES, offer_of, retrofits, with_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.compare import best_speed
from shipmodel.studies.compare.best_speed import BestSpeed, Knot
from shipmodel.studies.compare.card import Card, has_one_mode
from shipmodel.studies.compare.comparison import Comparison, change_pct
from shipmodel.studies.logs.calibrate import ONE_MODE_ONLY
from shipmodel.words import listed, rounded

_BEST_SPEED = Quantity(
    "best_speed_kn",
    "Most profitable speed",
    "kn",
    1,
    "The speed at which a mile costs least in hire, fuel and carbon. This assumes that a day saved or lost is worth her hire.",
)
_KNOT = Quantity("knot_usd_day", "Cost of one more knot", "USD/day", 0)


def headline(card: Card, ship_id: str) -> Children:
    comparison = card.comparison
    ship, mode, baseline_mode, conditions, adviser = comparison
    sentence = _speed_sentence(card, card.speed) if card.speed else _mode_sentence(card)
    points = {
        f"“{other_name(card)}”": card.other.point,
        f"“{today_name(card)}”": card.today.point,
    }
    return [
        widgets.answer(*sentence, *words.data_mark(*points.values()), lead=ship.name),
        side_by_side(card, ship_id),
        _why_not(comparison),
        prices.to_confirm(
            adviser.ledger,
            (*mode.fuels, *baseline_mode.fuels),
            card.notes,
            words.data_remark(points),
            html.Div([*map(html.P, [*_of_the_year(card), *_remarks(comparison)])]),
            words.conditions_remark(ship, mode, conditions),
            ship_id=ship_id,
            with_hire=True,
            takes_shore_power=bool(comparison.accounts[0].shore_usd > 0),
        ),
    ]


def more_figures(comparison: Comparison, question: Question) -> Component:
    """Below the charts, all of the chosen mode at the chosen speed."""
    day, usual = comparison.accounts
    co2e = QUANTITIES["co2e_t_day"]
    return widgets.figures(
        words.cost_card(day),
        widgets.figure_card(co2e, float(day.co2e_t), "from the funnel")
        if comparison.mode == comparison.baseline_mode
        else widgets.compared_card(co2e, float(day.co2e_t), float(usual.co2e_t)),
        words.load_card(comparison.chosen),
        _speed_card(best_speed.most_profitable(question)),
        _knot_card(best_speed.next_knot(question)),
    )


def _mode_sentence(card: Card) -> Children:
    comparison = card.comparison
    chosen, baseline, (day, usual) = comparison.chosen, comparison.baseline, comparison.accounts
    speed_kn = comparison.conditions.speed_kn
    start = f"At {speed_kn:g} kn, " if speed_kn else "At berth, "
    subject = f"{start}{words.mode_in_words(chosen)} " if speed_kn else f"{start}the ship "
    if not chosen.feasible:
        if card.is_advised and speed_kn:
            return [start, html.Em("no mode can be sailed", className="bad"), "."]
        problem = "cannot be sailed" if speed_kn else "is short of power"
        return [subject, html.Em(problem, className="bad"), "."]
    against = "today's mode" if today_name(card) == "Today" else "the baseline"
    if chosen.mode[2:4] != baseline.mode[2:4]:
        subject += f"on {chosen.mode.fuels_phrase} "
    if chosen.mode[:4] == baseline.mode[:4] and day.fuel_t == usual.fuel_t:
        if card.is_advised and speed_kn:
            return [start, html.Em(f"keep {against}"), ". It ", *words.day_in_words(day), "."]
        return [subject, *words.day_in_words(day), "."]
    if not baseline.feasible:
        return [subject, *words.day_in_words(day), "."]
    return [subject, *words.change_in_words(day, usual, saved=card.saved_usd_day), "."]


def _speed_sentence(card: Card, speed: BestSpeed) -> Children:
    now_kn, best_kn = card.comparison.conditions.speed_kn, speed.point.value("speed_kn")
    hire = words.usd(card.comparison.adviser.ledger.prices.earnings_usd_day)
    sentence = [
        f"At a hire of {hire} a day, her most profitable speed is ",
        html.Em(QUANTITIES["speed_kn"].with_unit(best_kn)),
    ]
    if speed.is_near:
        return [*sentence, f", and {now_kn:g} kn is as good." if now_kn != best_kn else "."]
    if speed.saving_usd_nm > 0:
        saving = html.Em(words.usd(rounded(1000 * speed.saving_usd_nm)), className="good")
        return [*sentence, ". It saves ", saving, " per 1,000 nm, hire included."]
    return [*sentence, ", with a margin to the engine's limit."]


def _speed_card(speed: BestSpeed | None) -> Component:
    if speed is None:
        return widgets.figure_card(_BEST_SPEED, math.nan)
    remark = (
        f"{words.tonnes(speed.point.value('fuel_t_day'))} and {words.usd(speed.cost_usd_day)} a day"
    )
    if 0 < (running := speed.point["main_engines_running"]) < speed.point.ship.main_engine.count:
        remark += f", on {running} engine{'s' if running > 1 else ''}"
    if outside_data(speed.point):
        inside = QUANTITIES["speed_kn"].with_unit(speed.inside_data_kn)
        remark += (
            "; outside the data"
            if math.isnan(speed.inside_data_kn)
            else f"; inside the data, {inside}"
        )
    elif speed.is_highest or speed.is_lowest:
        remark += "; her highest with a margin" if speed.is_highest else "; her lowest"
    return widgets.figure_card(_BEST_SPEED, speed.point.value("speed_kn"), remark)


def _knot_card(knot: Knot | None) -> Component:
    if knot is None:
        return widgets.figure_card(_KNOT, math.nan)
    remark = (
        f"and {words.tonnes(knot.fuel_t_day)}, from {knot.from_kn:g} to {knot.from_kn + 1:g} kn"
    )
    remark += ", with a change of mode" if knot.changes_mode else ""
    remark += ", on more main engines" if knot.starts_engines else ""
    return widgets.figure_card(_KNOT, knot.cost_usd_day, remark)


def _nearest_speeds(comparison: Comparison) -> str:
    sweep, now_kn = comparison.sweep(comparison.mode), comparison.conditions.speed_kn
    speed_kn = sweep["speed_kn"][sweep.feasible]
    nearest = [*speed_kn[speed_kn < now_kn][-1:], *speed_kn[speed_kn > now_kn][:1]]
    return f" She is clear of it at {listed([f'{kn:g}' for kn in nearest])} kn." if nearest else ""


def _of_the_fuels(comparison: Comparison) -> list[str]:
    """What the headline's one sum hides: the fuels' own part in it, and a scrubber that she lacks."""
    chosen, usual, adviser = comparison.chosen, comparison.baseline_mode, comparison.adviser
    day, told = comparison.accounts[0], []
    if not chosen.feasible or math.isnan(day.total_usd):
        return []
    if chosen.mode.phrase != usual.phrase and chosen.mode.fuels != usual.fuels:
        same = comparison.point(
            chosen.mode._replace(main_fuel=usual.main_fuel, aux_fuel=usual.aux_fuel)
        )
        if abs(more_usd := float(day.total_usd - adviser.per_day(same).total_usd)) >= 1:
            verb = "costs" if more_usd > 0 else "saves"
            told.append(
                f"In this mode, the change of fuel by itself {verb} {words.usd(abs(more_usd))} a day."
            )
    if chosen.has(Remark.NEEDS_SCRUBBER):
        fitted = comparison._replace(ship=with_retrofits(chosen.ship, ["scrubber"])).chosen
        if (pumps_usd := float(adviser.per_day(fitted).total_usd - day.total_usd)) >= 1:
            told.append(
                f"The scrubber's own power is not in these figures. It would cost {words.usd(pumps_usd)} a day."
            )
    return told


def _of_the_battery(comparison: Comparison) -> list[str]:
    """Both columns have her battery, so their difference does not show what it saves."""
    if not (comparison.ship.battery.fitted and (chosen := comparison.chosen).feasible):
        return []
    without, saved_t = comparison.without_battery, comparison.battery_saves_t_day
    if chosen["genset_rating_kw"] == without["genset_rating_kw"] and saved_t < 0.005:
        return ["Her battery saves nothing here: the same gensets would run without it."]
    loss_kw = chosen.value("battery_loss_kw")
    loss = f" That is after its loss of {loss_kw:,.1f} kW on the peaks." if loss_kw >= 0.05 else ""
    return [
        f"Without her battery this mode would run {without.gensets_in_words}, and burn {words.tonnes(saved_t)} a day {'more' if saved_t >= 0 else 'less'}.{loss}"
    ]


def _why_not(comparison: Comparison) -> Component | None:
    if (chosen := comparison.chosen).feasible:
        return None
    if chosen["limit"] == Limit.BARRED:
        return widgets.message(chosen.note + _nearest_speeds(comparison), "warning")
    top_kn = float(top_speed_kn(comparison.ship, comparison.mode, comparison.conditions))
    if math.isnan(top_kn):
        return widgets.message(chosen.note, "warning")
    top = f"The top speed in this mode is {math.floor(top_kn * 100) / 100:g} kn."
    return widgets.message(f"{chosen.note} {top}", "warning")


def _of_the_year(card: Card) -> list[str]:
    if math.isnan(card.sea_days):
        return []
    origin = "from her reports" if has_profile(card.comparison.ship) else "an estimate"
    same_miles = (
        ["At the best speed she sails the same miles, in other days."] if card.speed else []
    )
    return [
        f"The year is {card.sea_days:.0f} days at sea ({origin}), all like this day, without time in port. Business case uses her whole mix of speeds, so its figures differ.",
        *same_miles,
    ]


def _remarks(comparison: Comparison) -> list[str]:
    chosen, baseline = comparison.chosen, comparison.baseline
    remarks = [*_of_the_fuels(comparison), *_of_the_battery(comparison)]
    if not baseline.feasible and chosen.mode != baseline.mode:
        remarks.append(f"{baseline.mode.label} cannot be sailed. {baseline.note}")
    verified = chosen.ship.service and chosen.ship.service.verified
    if (fitted := chosen.ship.calibration) and fitted.error_pct:
        sailed = f", sailed in {fitted.mode}" if fitted.mode else ""
        hull = f", with her hull as on {fitted.date}" if fitted.date else ""
        unverified = "" if verified or has_one_mode(chosen.ship) else ONE_MODE_ONLY
        remarks.append(
            f"Calibrated to her reports{sailed}{hull}. The fit's mean error is {fitted.error_pct:.1f} % in main engine fuel. Her usual weather adds {fitted.sea_margin_pct:.0f} % of sea margin. {unverified}"
        )
    energy_pct = change_pct(chosen, baseline, "fuel_power_kw")
    if abs(energy_pct - change_pct(chosen, baseline, "fuel_kg_h")) > 1:
        change = f"{abs(energy_pct):.1f} % {'less' if energy_pct < 0 else 'more'}"
        change = change if abs(energy_pct) >= 0.05 else "the same"
        remarks.append(f"The fuels differ in heating value: by energy, this mode burns {change}.")
    return remarks


def advice(comparison: Comparison, with_retrofit: bool) -> Component | None:
    """The advice where another mode is chosen, and what other objectives and fuels would give.

    The best retrofit takes as long to find as the rest of the page, so it comes on request.
    """
    question = comparison.as_fitted()
    verdict, parts = at_speed.at_speed(question), []
    if not comparison.conditions.speed_kn or verdict.best is None:
        return None
    advised_day, today = verdict.accounts
    if verdict.best.mode != comparison.mode or (
        question.today != comparison.baseline_mode and not verdict.keeps_today
    ):
        saves = words.change_in_words(advised_day, today, False, verdict.saved_usd_day)
        told = (
            [", which is today's mode."]
            if verdict.keeps_today
            else [", which on these fuels ", *saves, "."]
        )
        parts.append(
            html.Span(
                [
                    html.B("Advised: "),
                    _link(verdict.best),
                    *(told if verdict.today.feasible else ["."]),
                ]
            )
        )
    parts += [*words.to_find_out(question), *words.for_the_reserve(question)]
    parts += words.disagreements(verdict, at_speed.by_other_objectives(question))
    if cheaper := at_speed.on_cheaper_genset_fuel(question):
        more = words.usd(at_speed.saves_usd_day(question, cheaper))
        fuel = html.Button(
            f"gensets on {cheaper.today.aux_fuel}",
            className="link",
            **widgets.sets(aux_fuel=cheaper.today.aux_fuel),
        )
        then, now = at_speed.at_speed(cheaper).best, verdict.best
        is_other_mode = then and now and then.mode[:2] != now.mode[:2]
        how = f", with {then.mode.phrase}" if then and is_other_mode else ""
        saves_more = f" likely save a further {more} a day{how}."
        parts.append(html.Span([html.B("If the gensets can burn it: "), fuel, saves_more]))
    if not with_retrofit:
        if at_speed.plant_retrofits(comparison.ship):
            ask = html.Button(
                "What would a retrofit save?", className="link", **widgets.sets(tab="ranking")
            )
            parts.append(html.Span(ask))
    elif (refitted := at_speed.best_retrofit(question)) and (
        best := at_speed.at_speed(refitted).best
    ):
        more = words.usd(at_speed.saves_usd_day(question, refitted))
        worth = f" likely saves a further {more} a day, not counting its price{words.more_engines(at_speed.at_speed(refitted), verdict)}"
        if cheaper:
            rest_usd = at_speed.saves_usd_day(
                cheaper, cheaper._replace(retrofits=refitted.retrofits)
            )
            worth += f"; {words.usd(rest_usd) if rest_usd else 'not worth using'} once the gensets burn {cheaper.today.aux_fuel}"
        for note in at_speed.at_speed(refitted).notes:
            if note.severity == Severity.DECISIVE or note.key == "no-spare":
                worth += f", but {note.label}"
        # Compare's controls cannot choose equipment that works beside another mode.
        what: Component | str = _link(best)
        (retrofit,) = refitted.retrofits
        if best.relies_on_battery and not comparison.ship.battery.fitted:
            what = _with_battery(best)
        elif not _changed_sections(best.ship, retrofit) & {*best.generation.needs}:
            what = f"{MEASURES[retrofit].label.lower()}, beside {best.mode.phrase},"
        parts.append(html.Span([html.B("With a retrofit: "), what, f"{worth}."]))
    if with_retrofit and (safe := at_speed.battery_for_spare(question)) and safe.best:
        saves = words.change_in_words(*safe.accounts, False, safe.saved_usd_day)
        told = [f"{_with_battery(safe.best)} ", *saves, " against today, not counting its price."]
        parts.append(html.Span([html.B("To stop the spare genset safely: "), *told]))
    return widgets.message(parts, "advice") if parts else None


def _changed_sections(ship: Ship, retrofit: str) -> set[str]:
    return set(retrofits()[retrofit].changes(ship, offer_of(ship, retrofit)))


def _with_battery(point: Point) -> str:
    battery = point.ship.battery
    size = f"{battery.energy_kwh:,.0f} kWh and {battery.power_kw:,.0f} kW"
    beside = "beside " if point.ship.has_main_engines else ""
    return f"a battery of {size}, {beside}{words.mode_in_words(point)},"


def _link(point: Point) -> Component:
    choices = {
        name: getattr(point.mode, name)
        for name in ("control", "generation", "aux_fuel", "envelope")
    }
    return html.Button(words.mode_in_words(point), className="link", **widgets.sets(**choices))
