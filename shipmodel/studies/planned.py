"""A planned voyage: what it saves, and what to know before sailing it."""

import math
from dataclasses import dataclass

import numpy as np

from shipmodel.studies.voyage import Voyage, named_legs

_NOTICED_H, _NOTICED_RESERVE = 0.25, 1e-3


@dataclass(frozen=True)
class Plan:
    voyage: Voyage
    steady: Voyage | None  # today's mode at one speed; None if that cannot make the time
    measure: str
    limit_h: float
    earliest_h: float
    steady_best_modes: float  # the measure at the steady speeds in the best modes
    notices: list[str]
    entered: Voyage | None  # None if a leg has no speed, or cannot be sailed at it

    def saved(self, total: str) -> float:
        """Against the voyage as entered."""
        return self.entered.totals[total] - self.voyage.totals[total] if self.entered else math.nan

    @property
    def saving_vs_entered_pct(self) -> float:
        before = self.entered.totals[self.measure] if self.entered else 0
        return 100 * self.saved(self.measure) / (before or math.nan)

    @property
    def warnings(self) -> list[str]:
        breaches = self.entered.broken_limits if self.entered else []
        return [*self.notices, *breaches, *self.cautions, *self.voyage.warnings]

    @property
    def cautions(self) -> list[str]:
        """Those of the plan that the orders need too."""
        return [*self._final_stay, *self._moved_calls, *self._other_engines]

    @property
    def _final_stay(self) -> list[str]:
        legs = self.voyage.legs
        stay_h = legs.hours[legs.speed_kn[::-1].cumsum() == 0].sum()
        words = f"The time allowed includes her last stay, so she berths {stay_h:,.1f} h before it ends. If you meant the time of berthing, take that stay out."
        return [words] if stay_h else []

    @property
    def _moved_calls(self) -> list[str]:
        if self.entered is None:
            return []
        legs = self.voyage.legs
        later_h = (legs.hours - self.entered.legs.hours).cumsum()
        is_call = (legs.speed_kn == 0) & (legs.speed_kn[::-1].cumsum() > 0)
        if not (moved_h := later_h[is_call & (later_h.abs() >= _NOTICED_H)]).size:
            return []
        first_h = moved_h.iloc[0]
        return [
            f"The plan moves her calls on {named_legs(legs.leg[moved_h.index])}, the first to {abs(first_h):,.1f} h {'later' if first_h > 0 else 'sooner'} than entered. To keep a timetable, plan each passage by itself."
        ]

    @property
    def _other_engines(self) -> list[str]:
        legs, today = self.voyage.legs, self.entered or self.steady
        if today is None:
            return []
        before = today.legs.main_engines_running
        added = (legs.main_engines_running - before) * (before * legs.main_engines_running > 0)
        cases = {
            "On {} the plan runs more main engines than the voyage as entered.": added > 0,
            "On {} the plan runs fewer main engines than the voyage as entered. If her crew does so already, the saving is smaller.": added
            < 0,
        }
        return [
            words.format(named_legs(legs.leg[rows])) for words, rows in cases.items() if rows.any()
        ]

    @property
    def limits(self) -> list[str]:
        """A sentence for each limit that binds."""
        legs = self.voyage.legs
        return [
            f"The plan is held by {limit} on {named_legs(names)}."
            for limit, names in legs[legs.held_by != ""].groupby("held_by", sort=False).leg
        ]

    @property
    def steady_spends_reserve(self) -> bool:
        """Whether the steady speed leaves less of the engine's reserve than the plan, on any leg."""
        return self.steady is not None and spends_more_reserve(self.steady, self.voyage)

    @property
    def on_time(self) -> bool:
        return self.earliest_h <= self.limit_h * (1 + 1e-9)

    @property
    def savings_pct(self) -> dict[str, float]:
        """First the modes change, then the speeds. The two parts add up to the whole."""
        before = (self.steady.totals[self.measure] if self.steady else 0) or math.nan
        whole = 100 * (1 - self.voyage.totals[self.measure] / before)
        from_mode = 100 * (1 - self.steady_best_modes / before)
        return {
            "saving_pct": whole,
            "saving_mode_pct": from_mode,
            "saving_speed_pct": whole - from_mode,
        }


def spends_more_reserve(voyage: Voyage, other: Voyage) -> bool:
    highest_use = 1 - voyage.defaults.policy.reserve_pct / 100
    own, others = (np.fmax(each.legs.envelope_use, highest_use) for each in (voyage, other))
    return bool((own > others + _NOTICED_RESERVE).any())
