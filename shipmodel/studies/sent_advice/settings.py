"""A bridge card or a voyage's orders, as the settings that her later reports are held against."""

import math
from collections.abc import Iterator

import numpy as np

from shipmodel.advice.advise import Question, advise
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.sent import Running, Setting
from shipmodel.operation.legs import leg_conditions
from shipmodel.plant.case import take
from shipmodel.plant.solve import Point
from shipmodel.policy import ADVICE_HOLDS_TO_BEAUFORT, ORDERS_HOLD_WITHIN
from shipmodel.studies.bridge_card import sailed_speeds_kn
from shipmodel.studies.voyage.sailing import Voyage


def of_card(question: Question) -> tuple[Setting, ...]:
    """Each row holds for the speeds that are nearer to it than to another."""
    speed_kn = sailed_speeds_kn(question.ship)
    advice = advise(question.at(speed_kn))
    ends_kn = np.r_[speed_kn[0] - 0.25, (speed_kn[1:] + speed_kn[:-1]) / 2, speed_kn[-1] + 0.25]
    verdicts = [advice.at(index) for index in range(speed_kn.size)]
    return tuple(
        _setting(question.adviser, verdict.best, verdict.today, slowest_kn, fastest_kn)
        for verdict, slowest_kn, fastest_kn in zip(verdicts, ends_kn, ends_kn[1:], strict=False)
        if verdict.best is not None
    )


def of_orders(voyage: Voyage) -> tuple[Setting, ...]:
    """Of the legs at sea. Each is held against today's mode at the same speed and on the same fuels."""
    return tuple(sorted(_legs(voyage), key=lambda setting: setting.from_h))


def _legs(voyage: Voyage) -> Iterator[Setting]:
    defaults, legs, before = voyage.defaults, voyage.legs, voyage.defaults.ship.baseline_mode
    conditions = leg_conditions(defaults.ship, legs)
    ends_h = np.r_[0, legs.hours.cumsum()].round(3).tolist()
    speed_kn, beaufort = legs.speed_kn.to_numpy(), legs.wind_bft.to_numpy()
    for points, places in voyage.parts:
        adviser = voyage.adviser_for(places)
        usual = points.mode._replace(control=before.control, generation=before.generation)
        today = adviser.solve(defaults.ship, usual, take(conditions, places))
        for index, place in enumerate(places):
            if legs.state.iloc[place] == "sea":
                ends_kn = speed_kn[place] * (1 + ORDERS_HOLD_WITHIN * np.array([-1, 1]))
                yield _setting(adviser, points.at(index), today.at(index), *ends_kn)._replace(
                    highest_beaufort=float(np.fmax(beaufort[place], ADVICE_HOLDS_TO_BEAUFORT)),
                    from_h=ends_h[place],
                    until_h=ends_h[place + 1],
                )


def _setting(
    adviser: Adviser, advised: Point, today: Point, slowest_kn: float, fastest_kn: float
) -> Setting:
    """Where her old mode has no cost, as she cannot sail it, there is no choice to follow up."""
    ends_kn = round(float(slowest_kn), 3), round(float(fastest_kn), 3)
    running, day = _running(adviser, advised), adviser.per_day(today)
    kept = Setting(*ends_kn, running, running, 0, 0, 0, 0, 0, ADVICE_HOLDS_TO_BEAUFORT)
    if advised.mode == today.mode or not (today.feasible and math.isfinite(day.total_usd)):
        return kept
    likely, low, high = (round(float(usd)) for usd in adviser.saved_per_day(advised, today))
    return kept._replace(
        before=_running(adviser, today),
        saving_usd_day=likely,
        low_usd_day=low,
        high_usd_day=high,
        fuel_saving_pct=round(float(adviser.fuel_saved_pct(advised, today).likely), 2),
        fuel_usd_day=round(float(day.fuel_usd + day.carbon_usd)),
    )


def _running(adviser: Adviser, point: Point) -> Running:
    rpm = float(adviser.settings(point)["shaft_rpm"])
    return Running(
        point.mode.control,
        point.generation_used,
        round(rpm, 1) if math.isfinite(rpm) else None,
        int(point["gensets_running"]),
        round(point.value("aux_fuel_kg_h") - point.value("boiler_fuel_kg_h"), 1),
    )
