"""The registry of quantities: the words, unit and precision that charts, tables and exports use."""

import math
from typing import Any, NamedTuple


class Quantity(NamedTuple):
    name: str
    label: str
    unit: str = ""
    decimals: int | None = None  # None for text
    help: str = ""
    signed: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def text(self, value: Any) -> str:
        if is_missing(value):
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if self.decimals is None:
            return f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}"
        sign = "+" if self.signed and round(value, self.decimals) else ""
        return f"{value:{sign}z,.{self.decimals}f}"

    def with_unit(self, value: Any) -> str:
        return f"{self.text(value)}\N{NO-BREAK SPACE}{self.unit}".rstrip()


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


_CO2E_HELP = "CO₂, methane and nitrous oxide from the funnel, as the EU ETS counts them."
_ALL = (
    Quantity("ship", "Ship"),
    Quantity("mode", "Mode"),
    Quantity("control", "Propeller control"),
    Quantity("generation", "Power generation"),
    Quantity("generation_used", "Generation in use"),
    Quantity("feasible", "Can be sailed"),
    Quantity("fitted", "Equipment fitted"),
    Quantity("extrapolated", "Extrapolated"),
    Quantity("note", "Note"),
    Quantity("speed_kn", "Speed", "kn", 1, "Speed through the water."),
    Quantity("sea_margin_pct", "Sea margin", "%", 1, "Resistance above that of a clean hull in calm, deep water."),
    Quantity("electric_load_kw", "Electric load", "kW", 0),
    Quantity("heat_load_kw", "Heat demand", "kW", 0, "Exhaust heat covers it first, and the boiler covers the rest."),
    Quantity("state", "State", help="It sets the electric and heat loads. Empty: at sea, or at berth for a stay."),
    Quantity("shore_power", "Shore power", help="Empty: yes alongside, if she is fitted for it."),
    Quantity("shore_kwh", "Shore power", "kWh", 0),
    Quantity("shore_cost_usd", "Shore power cost", "USD", 0),
    Quantity("boiler_fuel", "Boiler fuel", help="Empty: the ship's own, or else that of the gensets."),
    Quantity("shaft_rpm", "Shaft speed", "rpm", 1),
    Quantity("engine_rpm", "Engine speed", "rpm", 0),
    Quantity("pitch_ratio", "Pitch ratio (P/D)", "", 2),
    Quantity("main_engines_running", "Main engines", "", 0),
    Quantity("gensets_running", "Gensets", "", 0),
    Quantity("effective_power_kw", "Towing power", "kW", 0, "Resistance times speed, sea margin included."),
    Quantity("delivered_power_kw", "Propeller power", "kW", 0),
    Quantity("main_power_kw", "Main engine power", "kW", 0),
    Quantity("aux_power_kw", "Genset power", "kW", 0, "Brake power of the genset engines."),
    Quantity("fuel_kg_h", "Fuel flow", "kg/h", 1),
    Quantity("fuel_t_day", "Fuel per day", "t/day", 2, "Main engines, gensets and boiler together."),
    Quantity("saving_pct", "Saving", "%", 1, "Fuel saved against the baseline, by weight."),
    Quantity("cost_usd_day", "Cost per day", "USD/day", 0, "Fuel, carbon and the gensets' running hours."),
    Quantity("saving_usd_day", "Saving", "USD/day", 0, "Against today's mode or the chosen baseline, at the same speed."),
    Quantity("likely_saving_pct", "Likely saving", "%", 1, "The middle estimate, from all that is known about this ship."),
    Quantity("low_saving_pct", "Saving, from", "%", 1, "The low end: there is a 1 in 10 chance of less."),
    Quantity("high_saving_pct", "Saving, to", "%", 1, "The high end: there is a 1 in 10 chance of more."),
    Quantity("likely_saving_usd_day", "Likely saving", "USD/day", 0, "The middle estimate, from all that is known about this ship."),
    Quantity("low_saving_usd_day", "Saving, from", "USD/day", 0, "The low end: there is a 1 in 10 chance of less."),
    Quantity("high_saving_usd_day", "Saving, to", "USD/day", 0, "The high end: there is a 1 in 10 chance of more."),
    Quantity("fuel_usd_day", "Of which fuel", "USD/day", 0),
    Quantity("carbon_usd_day", "Of which carbon", "USD/day", 0, "Allowances and FuelEU."),
    Quantity("allowances_usd_day", "Of which allowances", "USD/day", 0),
    Quantity("fueleu_usd_day", "Of which FuelEU", "USD/day", 0),
    Quantity("genset_usd_day", "Of which genset hours", "USD/day", 0),
    Quantity("engine_usd_day", "Of which extra main engine hours", "USD/day", 0),
    Quantity("co2e_t_day", "CO₂-equivalent", "t/day", 1, _CO2E_HELP),
    Quantity("advised", "Advised"),
    Quantity("main_load_pct", "Engine load", "%", 0, "Of the most loaded main engine, as a share of its rated power (MCR)."),
    Quantity("genset_load_pct", "Genset load", "%", 0, "Of the running gensets' rated power."),
    Quantity("reserve_pct", "Margin to the engine's limit", "%", 0, "The spare power at this rpm, for waves and turns."),
    Quantity("sfc_g_kwh", "Engine consumption (sfc)", "g/kWh", 1, "Fuel per kWh of all running engines."),
    Quantity("ssfc_kg_nm", "Fuel per mile (SSFC)", "kg/nm", 1, "Ship-specific fuel consumption."),
    Quantity("fuel_index_g_tnm", "Fuel index (FI)", "g/(t nm)", 2, "Fuel per mile and tonne of deadweight."),
    Quantity("loading_pct", "Loading", "%", 0, "Cargo as a share of the maximum payload. With less cargo she takes more ballast."),
    Quantity("draught_m", "Draught", "m", 2),
    Quantity("fuel_cargo_g_tnm", "Fuel per cargo mile", "g/(t nm)", 2, "Per tonne of cargo on board."),
    Quantity("co2_kg_h", "CO₂ flow", "kg/h", 0),
    Quantity("co2_t_day", "CO₂ per day", "t/day", 1, "From combustion on board."),
    Quantity("nox_kg_h", "NOx flow", "kg/h", 2),
    Quantity("hc_kg_h", "HC flow", "kg/h", 3),
    Quantity("so2_kg_h", "SO₂ flow", "kg/h", 2),
    Quantity("co2_index_g_tnm", "CO₂ index", "g/(t nm)", 2),
    Quantity("nox_index_g_tnm", "NOx index", "g/(t nm)", 3),
    Quantity("hc_index_g_tnm", "HC index", "g/(t nm)", 4, "Unburnt hydrocarbons, from the engine map. The CO₂-equivalent uses the EU's default methane slip, not this figure."),
    Quantity("so2_index_g_tnm", "SO₂ index", "g/(t nm)", 4),
    Quantity("eta_engine", "Engine efficiency", "", 3, "Engine power per unit of fuel energy."),
    Quantity("eps_hub", "Share to propulsion", "", 3, "The share of engine power that drives the ship."),
    Quantity("eta_transmission", "Transmission efficiency", "", 3, "From engine to propeller."),
    Quantity("eta_propulsive", "Propulsive efficiency", "", 3, "From propeller power to towing power."),
    Quantity("eps_effective_power", "Hull effectiveness", "", 0, "Deadweight divided by resistance."),
    Quantity("eps_ec", "Energy effectiveness (εEC)", "", 1, "Weight times distance per unit of fuel energy. Higher is better."),
    Quantity("whr_efficiency_needed", "Exergy efficiency needed", "", 2, "For waste heat to carry the whole electric load."),
    Quantity("leg", "Leg"),
    Quantity("hours", "Time", "h", 1),
    Quantity("distance_nm", "Distance", "nm", 0, "Over the ground."),
    Quantity("current_kn", "Current", "kn", 1, "Along the course; positive when it helps."),
    Quantity("beaufort", "Beaufort", "", 0),
    Quantity("wave_height_m", "Wave height", "m", 1, "Significant."),
    Quantity("weather_angle_deg", "Weather angle", "°", 0, "Off the bow: 0 is ahead, 180 astern."),
    Quantity("eca", "ECA", help="Inside an emission control area. On a voyage, a blank follows the leg's positions."),
    Quantity("outline_part", "Part", "", 0, "Counts the parts of a leg whose limits are approximate, as at a control area. The orders join them."),
    Quantity("main_fuel", "Main engine fuel"),
    Quantity("aux_fuel", "Genset fuel"),
    Quantity("min_speed_kn", "Lowest speed", "kn", 1, "For the planner, and for a business case's slower speed."),
    Quantity("fewest_engines", "Fewest main engines", "", 0, "At least this many run, for example under pilotage."),
    Quantity("max_speed_kn", "Highest speed", "kn", 1, "For the planner."),
    Quantity("from_port", "From port", help="Where this passage began, as a UN/LOCODE such as NLRTM or a country code. The ports set what the carbon rules count."),
    Quantity("to_port", "To port", help="Where this passage ends. A stay has its port in both columns."),
    Quantity("from_lat", "From latitude", "deg", 4, "North is positive. 58°30'N is read too."),
    Quantity("from_lon", "From longitude", "deg", 4, "East is positive."),
    Quantity("to_lat", "To latitude", "deg", 4),
    Quantity("to_lon", "To longitude", "deg", 4, "The positions give the distance where that is empty."),
    Quantity("sailing", "Sailing", help="Empty: a rhumb line."),
    Quantity("retrofits", "Assumed retrofits", help="Equipment that she does not have, assumed for the whole voyage."),
    Quantity("eta", "ETA", help="At the end of the leg."),
    Quantity("held_by", "Limited by", help="The limit that stops the plan from using a better speed."),
    Quantity("saving_vs_entered_pct", "Saving against the legs as entered", "%", 1),
    Quantity("top_speed_kn", "Top speed", "kn", 2),
    Quantity("fuel_t", "Fuel", "t", 2),
    Quantity("cost_usd", "Fuel cost", "USD", 0),
    Quantity("ets_share_pct", "EU ETS share", "%", 0, "Of the fuel."),
    Quantity("fueleu_share_pct", "FuelEU share", "%", 0, "Of the fuel."),
    Quantity("allowances_t", "EU allowances", "t", 1),
    Quantity("uk_allowances_t", "UK allowances", "t", 1),
    Quantity("ets_cost_usd", "Allowances", "USD", 0, "Under the EU ETS and the UK ETS."),
    Quantity("fueleu_cost_usd", "FuelEU cost", "USD", 0),
    Quantity("carbon_cost_usd", "Allowances and FuelEU together", "USD", 0),
    Quantity("genset_cost_usd", "Genset hours", "USD", 0),
    Quantity("engine_cost_usd", "Extra main engine hours", "USD", 0, "For each running engine above one per shaft."),
    Quantity("total_cost_usd", "Total cost", "USD", 0, "Fuel, carbon and the gensets' running hours."),
    Quantity("co2_t", "CO₂", "t", 1),
    Quantity("co2e_t", "CO₂-equivalent", "t", 1, _CO2E_HELP),
    Quantity("nox_t", "NOx", "t", 3),
    Quantity("hc_t", "HC", "t", 4),
    Quantity("so2_t", "SO₂", "t", 3),
    Quantity("co2e_index_g_tnm", "CO₂-equivalent index", "g/(t nm)", 2, _CO2E_HELP),
    Quantity("eeoi_g_tnm", "CO₂ per cargo mile (EEOI)", "g/(t nm)", 2, "The IMO's energy efficiency operational indicator."),
    Quantity("saving_mode_pct", "From the modes", "%", 1, "Saving from better modes at the same steady speed."),
    Quantity("saving_speed_pct", "From the speeds", "%", 1, "Further saving from varying the speed by leg."),
    Quantity("rows_read", "Rows read", "", 0),
    Quantity("rows_usable", "Rows fit to use", "", 0),
    Quantity("rows_used", "Rows used", "", 0),
    Quantity("rows_held_back", "Rows held back", "", 0, "The latest quarter, which the fit has not seen."),
    Quantity("main_fuel_t", "Main engine fuel", "t", 2),
    Quantity("aux_fuel_t", "Genset and boiler fuel", "t", 2),
    Quantity("boiler_fuel_t", "Boiler fuel", "t", 2),
    Quantity("mape_pct", "Mean error", "%", 1, "Mean absolute error of main-engine fuel."),
    Quantity("bias_pct", "Bias", "%", 1, "Positive where the model burns more than the ship.", signed=True),
    Quantity("before_mape_pct", "Before the fit", "%", 1, "The mean error before the model was fitted to her reports."),
    Quantity("admiralty_mape_pct", "Admiralty formula", "%", 1, "The mean error of displacement^(2/3) × speed³, scaled to the same rows."),
    Quantity("passage_error_pct", "Error on a passage", "%", 1, "Mean absolute error of main-engine fuel, on reports that the fit had not seen."),
    Quantity("total_error_pct", "Error on a period's total", "%", 1),
    Quantity("regression_passage_error_pct", "Plain regression, on a passage", "%", 1),
    Quantity("regression_total_error_pct", "Plain regression, on a period's total", "%", 1),
    Quantity("power_exponent", "Power rises as speed to the", "", 2, "In calm water, at her middle speed."),
    Quantity("duplicates", "Repeated or corrected", "", 0),
    Quantity("excess_power_pct", "Excess power", "%", 0, "Compared with her clean hull at the same speed, draught and weather.", signed=True),
    Quantity("date", "Date"),
    Quantity("water_temperature_c", "Water temperature", "°C", 0),
    Quantity("course_deg", "Course", "°", 0),
    Quantity("weather_from_deg", "Weather from", "°", 0, "A compass direction, as the course is."),
    Quantity("drive_power_kw", "Drive power", "kW", 0, "Of the main engines, or of the motors."),
    Quantity("bus_power_kw", "Switchboard load", "kW", 0),
    Quantity("cell_power_kw", "Fuel cell power", "kW", 0),
    Quantity("battery_power_kw", "Battery power", "kW", 0, "Negative while it charges."),
    Quantity("charge_pct", "State of charge", "%", 1),
    Quantity("start_charge_pct", "Charge at the start", "%", 0),
    Quantity("end_charge_pct", "Charge at the end", "%", 0),
    Quantity("cells_kw", "Fuel cells", "kW", 0),
    Quantity("battery_kwh", "Battery", "kWh", 0),
    Quantity("hydrogen_t", "Hydrogen", "t", 3),
    Quantity("imbalance_pct", "Energy unaccounted for", "%", 3, "The drive's work less the losses, the towing work and the gain in kinetic energy."),
    Quantity("year", "Year"),
    Quantity("cii_attained", "Attained CII", "g/(t nm)", 3, "CO₂ per mile and tonne of deadweight, or of gross tonnage."),
    Quantity("cii_low", "CII, likely from", "g/(t nm)", 3),
    Quantity("cii_high", "CII, likely to", "g/(t nm)", 3),
    Quantity("cii_required", "Required CII", "g/(t nm)", 3),
    Quantity("cii_rating", "CII rating", help="One E, or D for three years in a row, requires a corrective plan."),
    Quantity("fueleu_intensity", "FuelEU intensity", "g/MJ", 2, "CO₂-equivalent from well to wake."),
    Quantity("fueleu_limit", "FuelEU limit", "g/MJ", 2),
    Quantity("fueleu_balance_t", "FuelEU balance", "t", 0, "Of CO₂-equivalent. Negative is a deficit.", signed=True),
    Quantity("fueleu_penalty_eur", "FuelEU penalty", "EUR", 0),
    Quantity("ets_allowances_t", "EU ETS allowances", "t", 0),
    Quantity("uk_ets_allowances_t", "UK ETS allowances", "t", 0),
    Quantity("option", "Option"),
    Quantity("fuel_t_year", "Fuel", "t/year", 0),
    Quantity("co2e_t_year", "CO₂-equivalent", "t/year", 0, _CO2E_HELP),
    Quantity("fuel_cost_usd", "Fuel cost", "USD", 0),
    Quantity("work_lost_pct", "Transport work lost", "%", 1, "Fewer voyages fit into the year."),
    Quantity("investment_usd", "Investment", "USD", 0),
    Quantity("saving_usd", "Saving, first year", "USD", 0, "Fuel, carbon and genset hours, less upkeep and lost freight."),
    Quantity("payback_years", "Payback", "years", 1, "Not discounted."),
    Quantity("break_even_usd", "Break-even price", "USD", 0, "The highest price at which the equipment still pays, with its upkeep."),
    Quantity("npv_usd", "Net present value", "USD", 0),
    Quantity("co2e_avoided_t", "CO₂-equivalent avoided", "t/year", 0),
    Quantity("abatement_usd_t", "Cost per tonne avoided", "USD/t", 0, "Of CO₂-equivalent, before allowances and penalties. Negative pays for itself."),
    Quantity("earliest_hours", "Earliest arrival", "h", 1),
)  # fmt: skip
QUANTITIES = {quantity.name: quantity for quantity in _ALL}
CHAIN = ("eta_engine", "eps_hub", "eta_transmission", "eta_propulsive", "eps_effective_power")

# A log gives the boiler's fuel apart.
LOG_QUANTITIES = QUANTITIES | {"aux_fuel_t": QUANTITIES["aux_fuel_t"]._replace(label="Genset fuel")}
