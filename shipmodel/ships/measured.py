"""Corrections that come from measurements on the ship itself."""

from functools import lru_cache
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from shipmodel.physics.constants import Floats
from shipmodel.ships.fields import Rows, Section, number, table_of

MODE_OF_KNOWN_POINT = ("control", "generation", "main_fuel")
_DATE = r"^((19|20)\d\d-\d\d-\d\d)?$"
_SEA_MARGIN_WITHOUT_WEATHER_PCT = 15.0
_LEVEL_FADES_DAYS = 60
LADEN_FROM_PCT = 50  # of her payload; with less she is in ballast
_FEWEST_BALLAST_HOURS = 240
_SLOWEST_MEAN_KN = 3


class KnownPoint(Section):
    """What she burns in calm weather. Its mode and fuel are today's, unless it names its own."""

    speed_kn: float = number("Known point: speed", "kn", 3, 40)
    main_fuel_t_day: float = number(
        "Known point: main engine fuel in calm weather", "t/day", 0.1, 500
    )
    draught_m: float | None = number("Known point: mean draught, if not laden", "m", 0.5, 30, None)
    control: str = Field(default="", title="Its propeller control, if not today's")
    generation: str = Field(default="", title="Its power generation, if not today's")
    main_fuel: str = Field(default="", title="Its fuel, if not today's")


class LastYear(Section):
    """A whole year, at sea and in port, as it is reported to the IMO's data collection system."""

    fuel_t: float = number("Fuel last year", "t", 10, 200_000)
    distance_nm: float = number("Distance last year", "nm", 500, 250_000)
    hours_at_sea: float | None = number("Hours at sea last year", "h", 50, 8784, None)

    @model_validator(mode="after")
    def _is_under_way(self) -> Self:
        if self.hours_at_sea and self.distance_nm < _SLOWEST_MEAN_KN * self.hours_at_sea:
            raise ValueError(
                f"hours_at_sea gives a mean speed of only {self.distance_nm / self.hours_at_sea:.1f} kn; check it and the distance"
            )
        return self


class YearShape(NamedTuple):
    """The three figures from which a made-up year follows."""

    speed_kn: float  # her usual one
    sea_margin_pct: float  # on her usual legs
    stay_ratio: float = 1.0  # her time in port beside that at sea, over the usual


class PitchTrial(Section):
    """Runs at one speed or more, each at several rpm with the pitch set to hold it. 0 is not read."""

    readings: Annotated[
        Rows,
        table_of(
            ("run", "", 1, 200),
            ("speed", "kn", 1, 45),
            ("shaft rpm", "rpm", 10, 1000),
            ("pitch", "%", 0, 200),
            ("main engine fuel", "kg/h", 0, 30_000),
            ("shaft power", "kW", 0, 200_000),
            min_rows=3,
        ),
    ] = Field(default=(), title="Pitch trial")
    draught_m: float | None = number("Pitch trial: mean draught, if not laden", "m", 0.5, 30, None)
    zero_pitch_kw: float | None = number(
        "Shaft power at zero pitch and rated rpm", "kW", 1, 100_000, None
    )


class _Correction(Section):
    # Where it is left out, the ship keeps the first estimates of format 1, which it then corrected.
    start_level: float | None = number(
        "Factor on the resistance that it started from", "", 0.3, 3, None
    )


class SeaTrial(_Correction):
    """Trial over prediction at equal speed. Sui et al. (2019), Ocean Engineering 190, 106473."""

    power_ratio: float = number("Power on trial over predicted", "", 0.3, 3, 1.0)
    rpm_ratio: float = number("Rpm on trial over predicted", "", 0.5, 2, 1.0)


class FuelFromRpm(Section):
    """ISO fuel = fuel_kg_h (rpm / this rpm)^exponent (draught / typical draught)^draught_exponent
    exp(weather ((Beaufort / 5)² − 1)).
    """

    rpm: float = number("Typical rpm in the data", "rpm", 1, 5000)
    fuel_kg_h: float = number("Main engine fuel there", "kg/h", 0.1, 100_000)
    exponent: float = number("Exponent of rpm", "", 1, 6)
    draught_exponent: float = number("Exponent of draught", "", -3, 3, 0.0)
    weather: float = number("Effect of Beaufort 5", "", -1, 1, 0.0)


class Excess(Section):
    """Power above that of her clean hull, on the date of the fit."""

    power_pct: float = number("Excess power", "%", -100, 1000)
    low_pct: float = number("Its 95 % band, from", "%", -100, 1000)
    high_pct: float = number("Its 95 % band, to", "%", -100, 1000)
    resistance_pct: float = number("Excess resistance", "%", -90, 1000)
    at_rpm_pct: float = number("Excess fuel at equal rpm", "%", -100, 1000, 0.0)
    sudden_pct: float = number("Recent step in fuel at equal rpm or power", "%", 0, 1000, 0.0)
    unproven_since: str = Field(
        default="", title="Date of a cleaning or docking whose gain is assumed", pattern=_DATE
    )

    lacks_docking: bool = Field(default=False, title="No docking in her reports to measure against")
    cleaned_on: str = Field(default="", title="Date of a recent cleaning or docking", pattern=_DATE)

    @property
    def deviation_pct(self) -> float:
        return (self.high_pct - self.low_pct) / (2 * 1.96)

    @property
    def in_words(self) -> str:
        than = (
            "at her best in the reports, when she may have been foul too"
            if self.lacks_docking
            else "when clean"
        )
        return (
            f"Her hull takes {self.power_pct:z.0f} % more power, {self.band_in_words}, than {than}."
        )

    @property
    def band_in_words(self) -> str:
        if self.unproven_since:
            return "mostly assumed"
        return f"{self.low_pct:z.0f} to {self.high_pct:z.0f} % at 95 % confidence"

    @property
    def points_to_engine(self) -> bool:
        """A foul hull mainly takes speed, and adds about a third as much to the fuel at equal rpm."""
        is_measured = not self.unproven_since  # or else the two figures are of different hulls
        is_heavy = is_measured and self.at_rpm_pct > max(0.55 * self.power_pct, 8)
        return is_heavy or self.sudden_pct > 0


class Calibration(_Correction):
    """Fitted to service data. Resistance is multiplied by
    resistance_factor (speed / middle speed)^speed_exponent (draught / draught_m)^draught_exponent,
    with the speed held inside the range of the data. The rpm for a speed and a power is multiplied by
    rpm_factor (draught / draught_m)^rpm_draught_exponent.
    """

    resistance_factor: float = number("Resistance level", "", 0.1, 10, 1.0)
    speed_exponent: float = number("Added exponent of speed", "", -1.9, 3, 0.0)
    draught_exponent: float = number("Added exponent of draught", "", -3, 3, 0.0)
    weather_factor: float = number("Weather effect at Beaufort 5", "", 0.01, 20, 1.0)
    weather_exponent: float = number("Added exponent of the Beaufort number", "", -2.5, 3, 0.0)
    fouling_pct_year: float = number("Growth of resistance", "%/year", -50, 100, 0.0)
    sfc_factor: float = number("Main engine consumption level", "", 0.5, 2, 1.0)
    rpm_factor: float = number("Rpm level", "", 0.4, 2.5, 1.0)
    rpm_draught_exponent: float = number("Added exponent of draught, for rpm", "", -0.3, 0.3, 0.0)
    low_speed_kn: float = number("Lowest speed in the data", "kn", 0.5, 45)
    high_speed_kn: float = number("Highest speed in the data", "kn", 0.5, 45)
    draught_m: float = number("Typical draught in the data", "m", 0.1, 40)
    date: str = Field(default="", title="Date of the hull's condition", pattern=_DATE)
    after_docking: float = number(
        "Resistance after a docking, over that on that date", "", 0.5, 1, 1.0
    )
    long_run: float = number("Resistance in the long run, over that on that date", "", 0.3, 3, 1.0)
    history: Annotated[
        Rows, table_of(("before that date", "days", 0, 100_000), ("resistance", "times", 0.1, 10))
    ] = Field(default=(), title="The hull's earlier condition")
    excess: Excess | None = Field(default=None, title="Hull")
    from_rpm: FuelFromRpm | None = Field(default=None, title="Fuel from rpm")
    doubts: tuple[Annotated[str, Field(max_length=500)], ...] = Field(
        default=(), max_length=10, title="Why the fit is in doubt"
    )
    error_pct: float = number("Mean error on unseen reports", "%", 0, 1000, 0.0)
    sea_margin_pct: float = number(
        "Mean sea margin in the data", "%", 0, 300, _SEA_MARGIN_WITHOUT_WEATHER_PCT
    )
    mode: str = Field(default="", title="Mode of the data", max_length=100)

    @property
    def has_weather(self) -> bool:
        """Whether the data told of the weather."""
        return self.sea_margin_pct != _SEA_MARGIN_WITHOUT_WEATHER_PCT

    def resistance_ahead(self, days: Floats) -> Floats:
        """Over that on the date of the fit. A hull's state comes and goes, so the latest one fades."""
        return self.long_run + (1 - self.long_run) * np.exp(-days / _LEVEL_FADES_DAYS)


class Verified(Section):
    """The fuel that another mode saved against today's, as her reports show it."""

    mode: str = Field(title="Mode that was tried", max_length=100)
    saving_pct: float = number("Measured saving", "%", -1000, 100)
    low_pct: float = number("Its 95 % interval, from", "%", -1000, 100)
    high_pct: float = number("Its 95 % interval, to", "%", -1000, 100)


class Service(Section):
    """How she really sails, from her reports. The pages open on it."""

    speed_kn: float = number("Usual speed", "kn", 0.5, 45)
    loading_pct: float = number("Usual loading", "%", 0, 100, 100.0)
    profile: Annotated[
        Rows,
        table_of(
            ("row", "", 1, 200),
            ("speed", "kn", 0.1, 60),
            ("loading", "%", 0, 100),
            ("sea margin", "%", -50, 300),
            ("time", "h", 0, 1e6),
            min_rows=1,
        ),
    ] = Field(default=(), title="Time under way")
    propeller_points: Annotated[
        Rows,
        table_of(
            ("row", "", 1, 200),
            ("speed", "kn", 0.1, 60),
            ("shaft rpm", "rpm", 10, 1000),
            ("pitch", "% of design", 1, 200),
            ("shaft power", "kW", 1, 200_000),
            min_rows=3,
        ),
    ] = Field(default=(), title="Her propeller, as logged")
    lately_kn: float = number("Her latest speed, over that of her year", "kn", -45, 45, 0.0)
    port_hours: float = number("Time in port beside that", "h", 0, 1e6, 0.0)
    anchor_hours: float = number("Of that, at anchor", "h", 0, 1e6, 0.0)
    distillate_at_sea_pct: float = number(
        "Time at sea on distillate in place of heavy fuel", "%", 0, 100, 0.0
    )
    distillate_in_port_pct: float = number(
        "Time in port on distillate in place of heavy fuel", "%", 0, 100, 0.0
    )
    within_eu_pct: float | None = number("Trade within the EU, by her ports", "%", 0, 100, None)
    to_from_eu_pct: float = number("Trade to or from the EU, by her ports", "%", 0, 100, 0.0)
    ets_pct: float | None = number("Share under the EU ETS, where it differs", "%", 0, 100, None)
    ets_exempt_pct: float = number("Share that the EU ETS exempts for now", "%", 0, 100, 0.0)
    uk_pct: float = number("Trade within the UK, by her ports", "%", 0, 100, 0.0)
    verified: Verified | None = Field(default=None, title="Verified saving")

    @property
    def stay_hours(self) -> dict[str, float]:
        """By state."""
        anchor_h = min(self.anchor_hours, self.port_hours)
        return {"berth": self.port_hours - anchor_h, "anchor": anchor_h}

    @property
    def in_ballast(self) -> tuple[float, float] | None:
        """Her mean loading and sea margin in ballast, where she has sailed enough that way."""
        return _in_ballast(self.profile)


@lru_cache(maxsize=256)
def _in_ballast(profile: Rows) -> tuple[float, float] | None:
    rows = np.array(profile).reshape(-1, 5)
    _, speed_kn, loading_pct, margin_pct, hours = rows[rows[:, 2] < LADEN_FROM_PCT].T
    if hours.sum() < _FEWEST_BALLAST_HOURS:
        return None
    work = speed_kn**3 * hours  # as for her usual margin
    return float(np.average(loading_pct, weights=work)), float(np.average(margin_pct, weights=work))
