"""A figure that is known along constant rpm, the propeller law or both, at any rpm and load."""

from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array, Floats

_AT_RATED_RPM, _AT_FULL_LOAD = 0.985, 0.96


class Curve(NamedTuple):
    load: Array
    values: Array

    def at(self, load: Floats) -> Floats:
        """Linear between its points, and constant beyond them."""
        return np.interp(load, self.load, self.values)


def curve_through(load: Array, values: Array) -> Curve:
    """Values at the same load count by their mean."""
    distinct, place = np.unique(load, return_inverse=True)
    return Curve(distinct, np.bincount(place, values) / np.bincount(place))


class Lines(NamedTuple):
    """Which test points lie on the main line, the one with more of them. Full load lies on both."""

    on_main: Array
    main_is_at_rated_rpm: bool


def lines_of(rpm_ratio: Array, load: Array) -> Lines:
    is_shared, is_rated = load >= _AT_FULL_LOAD, rpm_ratio >= _AT_RATED_RPM
    main_is_rated = bool((is_rated & ~is_shared).sum() > (~is_rated & ~is_shared).sum())
    return Lines(is_shared | (is_rated == main_is_rated), main_is_rated)


class TwoLines(NamedTuple):
    """Linear in rpm between the lines, and constant in rpm outside them."""

    main: Curve
    main_is_at_rated_rpm: bool
    to_other: Curve | None = None  # what the other line adds
    law_rpm: Curve | None = None  # of the propeller law, as it was run

    def at(self, rpm_ratio: Floats, load: Floats) -> Floats:
        if not self.to_other or not self.law_rpm:
            return self.main.at(load)
        law_rpm = self.law_rpm.at(load)
        towards_rated = np.clip((rpm_ratio - law_rpm) / np.maximum(1 - law_rpm, 1e-3), 0, 1)
        share = 1 - towards_rated if self.main_is_at_rated_rpm else towards_rated
        return self.main.at(load) + share * self.to_other.at(load)


def through(rpm_ratio: Array, load: Array, values: Array, main: Curve | None = None) -> TwoLines:
    """It passes through the points. `main` may give a finer curve along the main line."""
    on_main, main_is_rated = lines_of(rpm_ratio, load)
    main = main or curve_through(load[on_main], values[on_main])
    if on_main.all():
        return TwoLines(main, main_is_rated)
    added = values[~on_main] - np.asarray(main.at(load[~on_main]))
    on_law = (rpm_ratio < _AT_RATED_RPM) & (load < _AT_FULL_LOAD)
    off_cube = curve_through(
        np.r_[load[on_law], 1], np.r_[rpm_ratio[on_law] / np.cbrt(load[on_law]), 1]
    )
    law_load = np.union1d(np.linspace(0, 1, 41), load[on_law])
    law_rpm = Curve(law_load, np.cbrt(law_load) * off_cube.at(law_load))
    return TwoLines(
        main, main_is_rated, curve_through(np.r_[load[~on_main], 1], np.r_[added, 0]), law_rpm
    )
