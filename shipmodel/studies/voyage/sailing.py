"""What does a voyage burn and emit, port to port?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.advice.adviser import Adviser
from shipmodel.advice.caveats import Caveat, Note, Severity, Subject, notes_on, ranked
from shipmodel.advice.doubt.savings import Likely, fuel_levels
from shipmodel.advice.plant_caveats import PLANT_CAVEATS, Situation
from shipmodel.advice.tested_range import is_outside_data
from shipmodel.ledger.accounts import OBJECTIVES, Ledger, Line
from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import GENERATION_LABELS, Mode
from shipmodel.operation.control_areas import whole_name
from shipmodel.operation.leg_caveats import LEG_CAVEATS, Legs
from shipmodel.operation.legs import (
    MODE_COLUMNS,
    PORT_COLUMNS,
    LegDefaults,
    assumed_retrofits,
    leg_conditions,
    leg_scopes,
    modes_of,
)
from shipmodel.operation.schedule import UNDATED, Schedule
from shipmodel.physics.constants import GRAVITY_M_S2, KNOT_M_S, Array, Floats
from shipmodel.plant import status
from shipmodel.plant.case import take
from shipmodel.plant.solve import Points
from shipmodel.plant.sweeps import top_speed_kn
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.rules.scope import Scope, is_call_unsure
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
    *PORT_COLUMNS,
    "from_lat",
    "from_lon",
    "to_lat",
    "to_lon",
    "sailing",
    "outline_part",
)
_MOST_LEGS_NAMED = 8


@dataclass(frozen=True)
class Voyage:
    defaults: LegDefaults
    legs: pd.DataFrame
    usage: Usage  # of the whole voyage
    parts: Sequence[tuple[Points, Array]]  # of each mode and scope, with the places of its legs
    is_advised: bool  # so a saving against today's mode is claimed
    scopes: Sequence[Scope | None]  # by leg; None follows her yearly trade

    @cached_property
    def scope(self) -> Scope:
        """The share of the fuel that each rule counts."""
        usual = self.defaults.adviser.ledger.usual_scope
        weights = self.legs.fuel_t if self.legs.fuel_t.sum(skipna=False) > 0 else None
        shares = np.average([scope or usual for scope in self.scopes], axis=0, weights=weights)
        return Scope(*shares.round(12).tolist())

    @property
    def ledger(self) -> Ledger:
        """It tells which prices and rules bear on this voyage."""
        return self.defaults.adviser.ledger.within(self.scope if all(self.scopes) else None)

    def adviser_for(self, places: Array) -> Adviser:
        """For the legs of one of `parts`."""
        return self.defaults.adviser.within(self.scopes[places[0]])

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
        ledger = self.defaults.adviser.ledger
        account, (eu_t, uk_t) = ledger.account(self.usage), ledger.allowances_t(self.usage)
        sailed = 1.0 if legs.feasible.all() else math.nan
        return totals | {
            "ets_share_pct": sailed * 100 * self.scope.ets,
            "fueleu_share_pct": sailed * 100 * self.scope.fueleu,
            "allowances_t": sailed * float(eu_t),
            "uk_allowances_t": sailed * float(uk_t),
            "ets_cost_usd": sailed * float(account.allowances_usd),
            "fueleu_cost_usd": sailed * float(account.fueleu_usd),
            "carbon_cost_usd": sailed * float(account.carbon_usd),
            "genset_cost_usd": sailed * float(account.genset_usd),
            "engine_cost_usd": sailed * float(account.engine_usd),
            "shore_kwh": float(self.usage.shore_kwh),
            "shore_cost_usd": float(account.shore_usd),
            "total_cost_usd": float(account.total_usd),
            "fuel_by_type_t": {fuel: float(t) for fuel, t in self.usage.by_fuel.items() if t},
        }

    @property
    def lines(self) -> list[Line]:
        return self.defaults.adviser.ledger.lines(self.usage)

    def saved(self, against: "Voyage", objective: str) -> tuple[Likely, Likely]:
        """In the objective's unit, and in per cent."""
        (after, own), (before, others) = (each._by_ship(objective) for each in (self, against))
        by_ship, levels = others - own, fuel_levels(self.defaults.adviser.ledger.ship)
        per_cent = 100 / (before or math.nan)
        return (
            Likely.around(before - after, by_ship * levels),
            Likely.around((before - after) * per_cent, by_ship * per_cent),
        )

    def _by_ship(self, objective: str) -> tuple[float, Array]:
        """The likely total, and that of each plausible ship."""
        name, usages, excess = OBJECTIVES[objective], [], np.zeros(1)
        for points, places in self.parts:
            adviser = self.adviser_for(places)
            likely, hours = adviser.likely(points), self.legs.hours.to_numpy()[places]
            usages.append(likely.usage(hours).mapped(np.sum).within(adviser.ledger.scope))
            by_leg = getattr(adviser.per_day(likely), name) * hours / 24
            excess = excess + adviser.excess(points, objective) @ by_leg
        total = float(getattr(self.defaults.adviser.ledger.account(combined(usages)), name))
        return total, total + excess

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

    @cached_property
    def notes(self) -> list[Note]:
        defaults, is_sailed = self.defaults, self.legs.feasible.to_numpy()
        conditions, situations = leg_conditions(defaults.ship, self.legs), []
        for points, places in self.parts:
            adviser, today, own = self.adviser_for(places), points, take(conditions, places)
            usual = points.mode._replace(
                control=defaults.mode.control, generation=defaults.mode.generation
            )
            if self.is_advised and usual != points.mode:
                today = adviser.solve(defaults.ship, usual, own)
            situations.append(
                (Situation(adviser, points, today, own), np.where(is_sailed[places], places, -1))
            )
        of_legs = self.notes_on(LEG_CAVEATS, Legs(defaults.ship, self.legs))
        of_legs += self.notes_on(_PORT_CAVEATS, self)
        return ranked([*of_legs, *notes_on(PLANT_CAVEATS, situations, self._place)])

    def notes_on(self, table: Sequence[Caveat[Subject]], subject: Subject) -> list[Note]:
        """For a subject whose items are these legs."""
        return notes_on(table, [(subject, np.arange(len(self.legs)))], self._place)

    def _place(self, places: Array) -> str:
        return f" on {named_legs(self.legs.leg.iloc[places])}"


_PORT_CAVEATS: list[Caveat[Voyage]] = [
    Caveat(
        "ports-missing",
        Severity.MONEY,
        "some legs have no ports",
        "The ports are not known{place}, so her yearly trade sets the carbon cost there. Fill in From port and To port.",
        lambda voyage: any(voyage.scopes) and np.array([not scope for scope in voyage.scopes]),
    ),
    Caveat(
        "transhipment-port",
        Severity.MONEY,
        "the EU's rules count on to another port",
        "For a container ship, Tanger Med and East Port Said do not start or end a voyage under the EU's rules. The port beyond is taken to be outside the EU. If it is inside, add that passage.",
        lambda voyage: (
            any(voyage.scopes)
            and is_call_unsure(
                voyage.legs.from_port.iloc[0],
                voyage.legs.to_port.iloc[-1],
                voyage.defaults.ship.type,
            )
        ),
    ),
]


def named_legs(legs: pd.Series) -> str:
    """The parts of a leg go by its one name."""
    legs = legs.map(whole_name).drop_duplicates()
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


def _groups(
    legs: pd.DataFrame, envelope: str, scopes: Sequence[Scope | None]
) -> Iterator[tuple[Mode, Scope | None, Array]]:
    """The places of the legs that share a mode and a scope."""
    for mode, places in modes_of(legs, envelope).items():
        own = [scopes[place] for place in places]
        for scope in dict.fromkeys(own):
            yield mode, scope, places[[each == scope for each in own]]


def sail(defaults: LegDefaults, legs: pd.DataFrame, is_advised: bool = False) -> Voyage:
    """Sail completed legs as they are told, each in the scope of its ports."""
    defaults = defaults.refitted(assumed_retrofits(legs))
    ship, conditions = defaults.ship, leg_conditions(defaults.ship, legs)
    hours = (legs.distance_nm / (legs.speed_kn + legs.current_kn)).where(
        legs.speed_kn > 0, legs.hours
    )
    adviser, parts, frames, usages = defaults.adviser, [], [], []
    scopes = leg_scopes(ship, legs, adviser.ledger.prices.year)
    for mode, scope, rows in _groups(legs, defaults.mode.envelope, scopes):
        points = adviser.within(scope).solve(ship, mode, take(conditions, rows))
        leg_h = hours.to_numpy()[rows]
        usages.append(points.usage(leg_h).mapped(np.sum).within(scope))
        top_kn = np.full(rows.size, np.nan)
        if (stuck := np.flatnonzero(~points.feasible)).size:
            top_kn[stuck] = (
                np.floor(100 * top_speed_kn(ship, mode, take(conditions, rows[stuck])) + 1e-6) / 100
            )
        status_codes = zip(points["limit"].tolist(), points["remarks"].tolist(), strict=True)
        columns = {
            **points.columns,
            **(adviser.settings(points) if is_advised or adviser.policy.shows_likely else {}),
            **_masses(adviser.ledger, points, leg_h),
            "fuel_t_day": points["fuel_t_day"],
            "feasible": points.feasible,
            "fitted": points.fitted,
            "outside_data": is_outside_data(points),
            "generation_used": np.array(list(GENERATION_LABELS))[points["generation_used"]],
            "note": [status.note(*codes, points.generation.needs) for codes in status_codes],
            "top_speed_kn": top_kn,
        }
        parts.append((points, rows))
        frames.append(pd.DataFrame(columns, index=legs.index[rows]))
    solved = pd.concat(frames)
    sailed = legs.assign(hours=hours, sea_margin_pct=whole_margin_pct(ship, conditions)).join(
        solved.drop(columns="speed_kn")
    )
    over_ground_nm = sailed.distance_nm.where(sailed.distance_nm > 0)
    return Voyage(
        defaults,
        sailed.assign(fuel_index_g_tnm=1e6 * sailed.fuel_t / (ship.deadweight_t * over_ground_nm)),
        combined(usages),
        parts,
        is_advised,
        scopes,
    )


def _named(legs: pd.DataFrame) -> list[Any]:
    """The first few. pandas is slow to go through a wide table, even an empty one."""
    return [] if legs.empty else list(legs.head(_MOST_LEGS_NAMED).itertuples())
