"""Surge, shaft and controllers during one row of a profile.

After Bassam, Phillips, Turnock and Wilson, Ship voyage energy efficiency assessment using ship
simulators. A PID controller moves the lever to hold the speed, a PI governor holds the rpm within
the torque limit, and load control takes off pitch before the engine would lose rpm, but no faster
than the engine can bear without overspeeding.
"""

from typing import Any, NamedTuple

from shipmodel.dynamics.drive import Drive, shaft_inertia_kj
from shipmodel.dynamics.hull import HullTable, surging_mass_kg
from shipmodel.dynamics.lever import Lever
from shipmodel.dynamics.propeller import Propellers
from shipmodel.physics.constants import KNOT_M_S, Array
from shipmodel.plant.policies import POLICIES
from shipmodel.ships.ship import Ship

_SPEED_GAIN = 2.0
_DERIVATIVE_S = 4.0
_ORDER_LAG_S = 10.0  # of the rpm order and the pitch servo
_GOVERNOR_S = 4.0
_LOAD_CONTROL_S = 12.0
_OVERSPEED, _OVERSPEED_CONTROL_S = 1.04, 0.5
_MOORING_M_S = 2 * KNOT_M_S  # in a stay, tugs and lines take the last of the way off
_MOORING_S = 60.0
_HELPED_ABOVE = 1.005  # a steady point may lie right on the limit


class State(NamedTuple):
    speed_m_s: float = 0.0
    rpm_ratio: float = 0.0
    pitch: float = 0.0  # P/D less its design value
    rpm_order: float = 0.0
    fuel_index: float = 0.0  # or motor current
    governor_integral: float = 0.0
    lever_integral_m_s: float = 0.0
    distance_m: float = 0.0  # over the ground, since the row began


class Surge(NamedTuple):
    """The forces on the hull."""

    resistance_n: float
    push_n: float  # thrust, less its deduction


class Shaft(NamedTuple):
    """The torques on the shaft, each as the kW that it would be at nominal rpm."""

    drive_kw: float
    take_off_kw: float  # by the shaft machine; negative where it is a motor
    transmitted_kw: float  # what reaches the propellers
    propeller_kw: float  # what they take


class Machines(NamedTuple):
    """How the machines differ from those of the row's steady point."""

    generator_share: float  # of the shaft machine's steady power
    all_engines: bool


class TorqueLimits(NamedTuple):
    """Over the drive's rated torque."""

    lowest: float
    highest: float
    highest_unhelped: float  # without the engines that help her to gather way

    def held(self, torque: float) -> float:
        return min(max(torque, self.lowest), self.highest)


RECORDED = (*Surge._fields, *Shaft._fields, *Machines._fields)


def _ramp(value: float, nil_at: float, full_at: float) -> float:
    return min(max((value - nil_at) / (full_at - nil_at), 0.0), 1.0)


class Motion:
    def __init__(self, ship: Ship, propellers: Propellers, row: Any, start_m_s: float) -> None:
        """`row` is one of `steady.prepared`, and the ship enters it at `start_m_s`."""
        self._propellers = propellers
        self._hull = HullTable(
            ship,
            row.loading_pct,
            row.base_margin_pct,
            row.water_temperature_c,
            (row.wind_bft, row.wave_bft, row.weather_angle_deg),
        )
        self._drive = Drive(ship, row.mode, row.drive_kw)
        self.mass_kg = surging_mass_kg(ship, row.loading_pct)
        self.inertia_kj = shaft_inertia_kj(ship)
        self._controllable = ship.propeller.pitch != "fixed"
        self._current_m_s = row.current_kn * KNOT_M_S
        self._take_off_kw, self._steady_rpm = row.take_off_kw, row.steady_rpm
        self._stopped, self._moors = row.stopped, row.speed_kn == 0
        self._held = (row.steady_rpm, row.steady_pitch)
        self._set_m_s = row.steady_kn * KNOT_M_S
        # A ship gathers way on gensets, with her other engines at hand; else she might stall.
        self._gathers_way = start_m_s < 0.9 * self._set_m_s and not row.limit
        self._more_engines = POLICIES[row.mode.generation].uses_main_engines * (
            ship.installed_power_kw / row.drive_kw - 1
        )
        self._lever = (
            Lever(ship, propellers, row.mode, row.steady_rpm) if row.speed_kn > 0 else None
        )
        # Resistance rises and thrust falls with speed, each about as its square.
        pace_m_s = max(self._set_m_s, 0.2 * ship.service_speed_kn * KNOT_M_S)
        self.surge_s = self.mass_kg * pace_m_s / (4 * self._hull.at(pace_m_s)[0]) + 2 * _ORDER_LAG_S
        self._governor_gain = 0.5 * self.inertia_kj / row.drive_kw + 1

    def first_guess(self) -> State:
        rpm, pitch = self._held
        integral = self._propellers.slipless_m_s(rpm, pitch)
        return State(self._set_m_s, rpm, pitch, rpm, rpm * rpm, rpm * rpm, integral)

    def _surge(self, now: State) -> tuple[Surge, float]:
        """With the torque that the propellers take."""
        speed = now.speed_m_s
        resistance_n, wake, deduction, rotative = self._hull.at(speed)
        if self._moors and speed < _MOORING_M_S:
            resistance_n += self.mass_kg * speed / _MOORING_S * (1 - speed / _MOORING_M_S)
        advance_m_s = max(speed, 0.0) * (1 - wake)
        thrust_n, torque_kw = self._propellers.forces(
            advance_m_s, max(now.rpm_ratio, 0.0), now.pitch
        )
        return Surge(resistance_n, thrust_n * (1 - deduction)), torque_kw / rotative

    def _limits(self, now: State) -> TorqueLimits:
        # Load control sets its limit by the ordered rpm. A dip would else feed on a steep envelope.
        limit_rpm = max(now.rpm_ratio, now.rpm_order) if self._controllable else now.rpm_ratio
        lowest, highest = self._drive.limits(now.rpm_ratio, limit_rpm)
        helped = highest * (1 + self._more_engines) if self._gathers_way else highest
        return TorqueLimits(lowest, helped, highest)

    def _generator_share(self, now: State) -> float:
        """The shaft machine comes on line as the shaft nears its speed. As a generator it waits until she has way."""
        if not self._take_off_kw:
            return 0.0
        share = _ramp(now.rpm_ratio / self._steady_rpm, 0.4, 0.6)
        if self._take_off_kw > 0 and self._gathers_way:
            share *= _ramp(now.speed_m_s / self._set_m_s, 0.97, 0.99)
        return share

    def _shaft(self, now: State, limits: TorqueLimits, propeller_kw: float) -> Shaft:
        drive, rpm = self._drive, now.rpm_ratio
        wanted = drive.torque(now.fuel_index, max(rpm, 0.0))
        drive_kw = drive.rating_kw * (limits.lowest if self._stopped else limits.held(wanted))
        take_off_kw = self._generator_share(now) * self._take_off_kw / max(rpm, 0.01)
        return Shaft(
            drive_kw, take_off_kw, drive.at_propeller(drive_kw - take_off_kw, rpm), propeller_kw
        )

    def net_drive_kw(self, now: State) -> float | None:
        """The drive's torque less the shaft machine's; None where the drive is stopped."""
        shaft = self._shaft(now, self._limits(now), 0.0)
        return None if self._stopped else shaft.drive_kw - shaft.take_off_kw

    def taking_over(self, now: State, net_drive_kw: float | None) -> State:
        """An engine that is clutched in, or a generator that drops out, leaves the shaft's torque as it was."""
        if net_drive_kw is None or self._stopped:
            return now
        drive_kw = net_drive_kw + self._shaft(now, self._limits(now), 0.0).take_off_kw
        index = self._drive.index_for(drive_kw / self._drive.rating_kw, max(now.rpm_ratio, 0.0))
        return now._replace(
            fuel_index=index, governor_integral=now.governor_integral + index - now.fuel_index
        )

    def recorded(self, now: State) -> tuple[float, ...]:
        """The values of RECORDED."""
        (surge, propeller_kw), limits = self._surge(now), self._limits(now)
        shaft = self._shaft(now, limits, propeller_kw)
        is_helped = shaft.drive_kw / self._drive.rating_kw > _HELPED_ABOVE * limits.highest_unhelped
        return (*surge, *shaft, *Machines(self._generator_share(now), is_helped))

    def rates(self, _: float, values: Array) -> State:
        """Of each part of the state, for a second."""
        now, drive = State._make(values.tolist()), self._drive
        speed, rpm, pitch, rpm_order, index, governor_integral, lever_integral, _ = now
        (surge, propeller_kw), limits = self._surge(now), self._limits(now)
        shaft = self._shaft(now, limits, propeller_kw)
        acceleration = (surge.push_n - surge.resistance_n) / self.mass_kg
        spin_up = (shaft.transmitted_kw - shaft.propeller_kw) / self.inertia_kj

        slipless = self._propellers.slipless_m_s
        achieved = slipless(rpm, pitch)
        if lever := self._lever:
            correction = _SPEED_GAIN * (self._set_m_s - speed)
            wanted = correction + lever_integral - _SPEED_GAIN * _DERIVATIVE_S * acceleration
            position = min(max(wanted, lever.lowest), lever.highest)
            wanted_rpm, wanted_pitch = lever.order(position)
            # Anti-windup: what lever stops and torque limit withhold is taken off the integral.
            withheld = wanted - position + slipless(wanted_rpm, wanted_pitch) - achieved
            lever_rate = (correction - withheld) / self.surge_s
        else:  # follow, so that a row with a set speed takes over smoothly
            wanted_rpm, wanted_pitch = self._held
            lever_rate = (achieved - lever_integral) / self.surge_s

        pitch_rate = (wanted_pitch - pitch) / _ORDER_LAG_S
        if self._stopped:
            order_rate = (rpm - rpm_order) / _ORDER_LAG_S
            index_rate, governor_rate = -index / _ORDER_LAG_S, -governor_integral / _ORDER_LAG_S
        else:
            order_rate = (wanted_rpm - rpm_order) / _ORDER_LAG_S
            push = self._governor_gain * (rpm_order - rpm)
            demand = drive.torque(push + governor_integral, max(rpm, 0.0))
            excess = demand - limits.held(demand)
            index_rate = (push + governor_integral - index) / drive.lag_s
            governor_rate = (push - excess) / _GOVERNOR_S
            if self._controllable:
                load_rate = (1 - demand / limits.highest) / _LOAD_CONTROL_S
                flat_rate = (self._propellers.flat_pitch - pitch) / _ORDER_LAG_S
                # With too little pitch for her speed the propeller windmills, and would overspeed the engine.
                overspeed_rate = (rpm - _OVERSPEED * max(rpm_order, 1.0)) / _OVERSPEED_CONTROL_S
                pitch_rate = max(min(pitch_rate, load_rate), flat_rate, overspeed_rate)
        return State(
            speed_m_s=acceleration,
            rpm_ratio=spin_up,
            pitch=pitch_rate,
            rpm_order=order_rate,
            fuel_index=index_rate,
            governor_integral=governor_rate,
            lever_integral_m_s=lever_rate,
            distance_m=speed + self._current_m_s,
        )
