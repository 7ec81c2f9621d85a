"""What does a voyage burn and emit, port to port?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import GENERATION_LABELS
from shipmodel.physics.constants import GRAVITY_M_S2, KNOT_M_S, Array, Floats
from shipmodel.plant import status
from shipmodel.plant.case import take
from shipmodel.plant.solve import Points
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.ships.footing import hull_doubts
from shipmodel.ships.retrofits import RETROFIT_LABELS, with_retrofits
from shipmodel.studies.cautions import (
    ASSUMED_ENVELOPE,
    LOW_LOAD,
    LOW_LOAD_FOULS,
    NO_STANDBY,
    ODD_ENGINE,
    lacks_standby,
    leans_on_assumed_envelope,
    runs_unevenly,
)
from shipmodel.studies.explain import is_outside_data
from shipmodel.studies.legs import (
    MODE_COLUMNS,
    LegDefaults,
    assumed_retrofits,
    leg_conditions,
    modes_of,
    sulphur_warnings,
    sulphurous_fuels,
)
from shipmodel.studies.schedule import UNDATED, Schedule
from shipmodel.studies.sweeps import top_speed_kn
from shipmodel.tables import Table

MASSES = ("fuel_t", "cost_usd", "co2_t", "co2e_t", "nox_t", "hc_t", "so2_t")
INDICES = {
    f"{name}_index_g_tnm": f"{name}_t" for name in ("fuel", "co2", "co2e", "nox", "hc", "so2")
}
_LEG_COLUMNS = (
    "leg", "speed_kn", "distance_nm", "hours", "current_kn", "sea_margin_pct", "eca", "state", "shore_power", *MODE_COLUMNS,
    "loading_pct", "electric_load_kw", "heat_load_kw", "generation_used", "gensets_running", "feasible", "fitted", "main_engines_running", "shaft_rpm", "pitch_ratio",
    "fuel_t_day", *MASSES, "fuel_index_g_tnm", "top_speed_kn", "note",
)  # fmt: skip
_IF_GIVEN = (
    "eta",
    "min_speed_kn",
    "max_speed_kn",
    "fewest_engines",
    "held_by",
    "retrofits",
    "from_lat",
    "from_lon",
    "to_lat",
    "to_lon",
    "sailing",
)
_MOST_LEGS_NAMED = 8
_LITTLE_HEADWAY = 0.4  # of the speed through the water
_NOTICED_BEAUFORT = 4
_LONG_AT_LOW_LOAD_H, _MUCH_OF_THE_TIME = 12, 0.1  # assumed
WITHOUT_SPARE_GENSET = "She sails without her spare genset on {}. Losing a genset there would cut the propulsion, or black her out where only one runs."


@dataclass(frozen=True)
class Voyage:
    defaults: LegDefaults
    legs: pd.DataFrame
    usage: Usage  # of the whole voyage

    @cached_property
    def totals(self) -> dict[str, Any]:
        """One leg without a figure leaves the total without one."""
        ship, legs = self.defaults.ship, self.legs
        sums = [
            "hours",
            "distance_nm",
            *MASSES,
            *(name for name in legs if name.endswith("_range")),
        ]
        totals: dict[str, Any] = {name: float(legs[name].sum(skipna=False)) for name in sums}
        tonne_miles = ship.deadweight_t * totals["distance_nm"] or math.nan
        totals |= {index: 1e6 * totals[mass] / tonne_miles for index, mass in INDICES.items()}
        totals |= {
            f"{index}_range": 1e6 * totals[f"{mass}_range"] / tonne_miles
            for index, mass in INDICES.items()
        }
        energy_kwh = float((legs.fuel_power_kw * legs.hours).sum(skipna=False)) or math.nan
        totals["eps_ec"] = tonne_miles * GRAVITY_M_S2 * KNOT_M_S / energy_kwh
        totals["eeoi_g_tnm"] = (
            1e6 * totals["co2_t"] / (float(legs.cargo_t @ legs.distance_nm) or math.nan)
        )
        towing_kwh = legs.effective_power_kw * legs.hours
        calm_kwh = float((towing_kwh / (1 + legs.sea_margin_pct / 100)).sum()) or math.nan
        totals["sea_margin_pct"] = 100 * (float(towing_kwh.sum()) / calm_kwh - 1)
        account = self.defaults.adviser.ledger.account(self.usage)
        sailed = 1.0 if legs.feasible.all() else math.nan
        return totals | {
            "carbon_cost_usd": sailed * float(account.carbon_usd),
            "genset_cost_usd": sailed * float(account.genset_usd),
            "engine_cost_usd": sailed * float(account.engine_usd),
            "shore_kwh": float(self.usage.shore_kwh),
            "shore_cost_usd": float(account.shore_usd),
            "total_cost_usd": float(account.total_usd),
            "fuel_by_type_t": {fuel: float(t) for fuel, t in self.usage.by_fuel.items() if t},
        }

    def table(self, title: str = "Legs", schedule: Schedule = UNDATED) -> Table:
        """It reads back as the same voyage."""
        legs = self.legs
        if etas := schedule.etas(legs.hours):
            legs = legs.assign(eta=[eta.isoformat() for eta in etas])
        given = [name for name in _IF_GIVEN if name in legs and (legs[name].dropna() != "").any()]
        columns = [*_LEG_COLUMNS, *given]
        return Table.of(title, columns, legs[columns].to_dict("records"))

    @property
    def problems(self) -> list[str]:
        """A sentence for each leg that cannot be sailed."""
        stuck = self.legs[~self.legs.feasible]
        sentences = [
            f"Leg {leg.leg} cannot be sailed at {leg.speed_kn:g} kn. {leg.note}"
            + (
                ""
                if math.isnan(leg.top_speed_kn)
                else f" The top speed there is {leg.top_speed_kn:g} kn."
            )
            for leg in _named(stuck)
        ]
        more = len(stuck) - len(sentences)
        return sentences + [f"{more:,} more legs cannot be sailed."] * (more > 0)

    @property
    def broken_limits(self) -> list[str]:
        legs = self.legs[self.legs.speed_kn > 0]
        breaches = {
            "above its own highest speed": legs.speed_kn > legs.max_speed_kn * (1 + 1e-6),
            "below its own lowest speed": legs.speed_kn < legs.min_speed_kn * (1 - 1e-6),
        }
        return [
            f"The speed entered is {words} on {named_legs(legs.leg[rows])}. A plan keeps to that limit, which may cost more."
            for words, rows in breaches.items()
            if rows.any()
        ]

    @property
    def _queries(self) -> list[str]:
        """What may be a slip in the legs."""
        legs, sentences = self.legs[self.legs.speed_kn > 0], []
        headway_kn = legs.speed_kn + legs.current_kn
        for leg in _named(legs[headway_kn < _LITTLE_HEADWAY * legs.speed_kn]):
            sentences.append(
                f"On leg {leg.leg} the current of {-leg.current_kn:g} kn against her leaves only {leg.speed_kn + leg.current_kn:.2g} kn of headway, so it takes {leg.hours:,.1f} h. Is the current right?"
            )
        sentences += self.broken_limits
        is_rough = np.maximum(legs.wind_bft, legs.wave_bft) >= _NOTICED_BEAUFORT
        if (ahead := legs.leg[legs.is_angle_assumed & is_rough]).size:
            sentences.append(
                f"The weather on {named_legs(ahead)} has no angle, so it is taken from dead ahead, where it costs most."
            )
        sulphurous = sulphurous_fuels(self.defaults.ship)
        if (
            legs.to_lat.notna().any()
            and not legs.eca.any()
            and legs.main_fuel.isin(sulphurous).any()
        ):
            sentences.append(
                "No leg is marked as inside an emission control area, and a route does not say where one lies. If she enters one, mark those legs under ECA: she needs compliant fuel there."
            )
        ship, stays = self.defaults.ship, self.legs[self.legs.speed_kn == 0]
        on_heavy_fuel = stays.leg[[ship.all_fuels[name].is_residual for name in stays.aux_fuel]]
        if ship.service and ship.service.distillate_in_port_pct > 50 and on_heavy_fuel.size:
            sentences.append(
                f"Her reports show {ship.distillate} for {ship.service.distillate_in_port_pct:.0f} % of her time in port, but she burns heavy fuel on {named_legs(on_heavy_fuel)}. Name the fuel of those stays if she will change over."
            )
        if retrofits := assumed_retrofits(self.legs):
            labels = ", ".join(RETROFIT_LABELS[name] for name in retrofits)
            sentences.append(f"These figures assume a retrofit: {labels}.")
        return sentences

    @property
    def _estimated_harbour_load(self) -> list[str]:
        """Where it is the estimate that takes every genset."""
        ship, legs = self.defaults.ship, self.legs[self.legs.state == "manoeuvring"]
        load_kw = ship.loads.manoeuvring.electric_kw
        is_cause = lacks_standby(ship, legs.speed_kn, legs.gensets_running) & (
            legs.electric_load_kw == load_kw
        )
        if not (is_cause.any() and "loads.manoeuvring.electric_kw" in ship.sources.estimated):
            return []
        return [
            f"Her electric load of {load_kw:,.0f} kW while manoeuvring is an estimate: enter the real one."
        ]

    @property
    def _long_low_load(self) -> list[str]:
        legs = self.legs[self.legs.feasible & (self.legs.main_engines_running > 0)]
        low = legs[legs.main_load < LOW_LOAD]
        if low.hours.sum() <= min(_LONG_AT_LOW_LOAD_H, _MUCH_OF_THE_TIME * legs.hours.sum()):
            return []
        return [
            f"The main engine runs below {100 * LOW_LOAD:.0f} % load for {low.hours.sum():,.1f} h, and as low as {100 * low.main_load.min():.0f} %, on {named_legs(low.leg)}. {LOW_LOAD_FOULS}"
        ]

    @property
    def warnings(self) -> list[str]:
        legs, sulphurous = self.legs[self.legs.feasible], sulphurous_fuels(self.defaults.ship)
        burns_sulphur = (legs.main_fuel.isin(sulphurous) & (legs.main_fuel_kg_h > 0)) | (
            legs.aux_fuel.isin(sulphurous)
            & (legs.aux_fuel_kg_h > legs.boiler_fuel_kg_h.where(legs.boiler_fuel != "", 0))
        )
        burns_sulphur |= legs.boiler_fuel.isin(sulphurous) & (legs.boiler_fuel_kg_h > 0)
        reserve_pct = self.defaults.policy.reserve_pct
        cases: Mapping[str, pd.Series] = {
            "The shaft generator dropped out, and gensets took over, on {}.": legs.remarks
            & int(status.Remark.DROPOUT)
            > 0,
            WITHOUT_SPARE_GENSET: (legs.generation_used == "pti")
            & ~legs.keeps_spare
            & (self.defaults.ship.baseline.generation == "pti-spare"),
            f"She has less than {reserve_pct:g} % of her engine's limit in hand on {{}}, so worse weather will slow her.": (
                reserve_pct > 0
            )
            & (legs.envelope_use > 1.001 - reserve_pct / 100),
            NO_STANDBY.format("on {}"): lacks_standby(
                self.defaults.ship, legs.speed_kn, legs.gensets_running
            ),
            ASSUMED_ENVELOPE.format("on {}"): leans_on_assumed_envelope(
                self.defaults.ship, legs.shaft_rpm, legs.heaviest_load
            ),
            ODD_ENGINE.format("on {}"): runs_unevenly(
                self.defaults.ship, legs.main_engines_running
            ),
            "The main engine may run short of air on {}. Watch for smoke and high exhaust temperatures, and raise the rpm if they show.": legs.remarks
            & int(status.Remark.SHORT_OF_AIR)
            > 0,
            "The ship lacks the equipment for the mode or fuel of {}; see the notes there.": ~legs.fitted,
            "The fuel is above the sulphur limit of the control area on {}.": legs.eca
            & burns_sulphur,
            "She manoeuvres with a main engine stopped on {}. If the standing orders for pilotage want more, enter them under Fewest main engines.": (
                legs.state == "manoeuvring"
            )
            & (legs.speed_kn > 0)
            & (legs.main_engines_running < self.defaults.ship.main_engine.count),
        }
        told = [
            words.format(named_legs(legs.leg[rows])) for words, rows in cases.items() if rows.any()
        ]
        burnt = list(self.totals["fuel_by_type_t"])
        return [
            *self._queries,
            *told,
            *self._estimated_harbour_load,
            *self._long_low_load,
            *hull_doubts(self.defaults.ship),
            *sulphur_warnings(self.defaults.ship, burnt),
            *self.defaults.adviser.ledger.doubts(burnt),
        ]


def named_legs(legs: pd.Series) -> str:
    more = f" and {len(legs) - _MOST_LEGS_NAMED:,} more" if len(legs) > _MOST_LEGS_NAMED else ""
    return f"leg{'s' * (len(legs) > 1)} {', '.join(legs.head(_MOST_LEGS_NAMED))}{more}"


def _masses(ledger: Ledger, points: Points, hours: Array) -> dict[str, Floats]:
    """Each of MASSES, and half its range with every factor of every fuel at its end."""
    fuels, usage = ledger.ship.all_fuels, points.usage(hours)
    ends = [
        burn._replace(
            mass=burn.mass * fuels[burn.fuel].mass_factor_range / fuels[burn.fuel].mass_factor
        )
        for burn in usage.burns
    ]
    masses: dict[str, Floats] = {}
    for suffix, account in (("", ledger.account(usage)), ("_range", ledger.account(Usage(ends)))):
        masses |= {
            name + suffix: getattr(account, name) for name in ("fuel_t", "co2_t", "co2e_t", "so2_t")
        }
        masses[f"cost_usd{suffix}"] = account.fuel_usd
    for gas in ("nox", "hc"):
        total_t, main_t = (points[f"{part}{gas}_kg_h"] * hours / 1000 for part in ("", "main_"))
        main_share, aux_share = (
            getattr(fuels[name], f"{gas}_factor_range")
            / (getattr(fuels[name], f"{gas}_factor") or 1)
            for name in (points.mode.main_fuel, points.mode.aux_fuel)
        )
        masses |= {
            f"{gas}_t": total_t,
            f"{gas}_t_range": main_t * main_share + (total_t - main_t) * aux_share,
        }
    return masses


def sail(defaults: LegDefaults, legs: pd.DataFrame) -> Voyage:
    """Sail completed legs as they are told."""
    defaults = defaults._replace(ship=with_retrofits(defaults.ship, assumed_retrofits(legs)))
    ship, conditions = defaults.ship, leg_conditions(defaults.ship, legs)
    hours = (legs.distance_nm / (legs.speed_kn + legs.current_kn)).where(
        legs.speed_kn > 0, legs.hours
    )
    adviser, parts, usages = defaults.adviser, [], []
    for mode, rows in modes_of(legs, defaults.mode.envelope).items():
        points, leg_h = adviser.solve(ship, mode, take(conditions, rows)), hours.to_numpy()[rows]
        usages.append(points.usage(leg_h).mapped(np.sum))
        top_kn = np.full(rows.size, np.nan)
        if (stuck := np.flatnonzero(~points.feasible)).size:
            top_kn[stuck] = (
                np.floor(100 * top_speed_kn(ship, mode, take(conditions, rows[stuck])) + 1e-6) / 100
            )
        status_codes = zip(points["limit"].tolist(), points["remarks"].tolist(), strict=True)
        columns = {
            **points.columns,
            **_masses(adviser.ledger, points, leg_h),
            "fuel_t_day": points["fuel_t_day"],
            "feasible": points.feasible,
            "fitted": points.fitted,
            "outside_data": is_outside_data(points),
            "generation_used": np.array(list(GENERATION_LABELS))[points["generation_used"]],
            "note": [status.note(*codes, points.generation.needs) for codes in status_codes],
            "top_speed_kn": top_kn,
        }
        parts.append(pd.DataFrame(columns, index=legs.index[rows]))
    solved = pd.concat(parts)
    sailed = legs.assign(hours=hours, sea_margin_pct=whole_margin_pct(ship, conditions)).join(
        solved.drop(columns="speed_kn")
    )
    over_ground_nm = sailed.distance_nm.where(sailed.distance_nm > 0)
    return Voyage(
        defaults,
        sailed.assign(fuel_index_g_tnm=1e6 * sailed.fuel_t / (ship.deadweight_t * over_ground_nm)),
        combined(usages),
    )


def _named(legs: pd.DataFrame) -> list[Any]:
    """The first few. pandas is slow to go through a wide table, even an empty one."""
    return [] if legs.empty else list(legs.head(_MOST_LEGS_NAMED).itertuples())
