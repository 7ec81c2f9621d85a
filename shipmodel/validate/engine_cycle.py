"""The cycle model against published engine tests, beside the plain surface and exhaust table."""

import math
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from shipmodel.physics.constants import Array
from shipmodel.physics.cycle_fit import miss
from shipmodel.plant import air_side, engines
from shipmodel.plant.air_side import Cycle
from shipmodel.ships.generic_engines import typical_engine
from shipmodel.ships.propulsion import MainEngine
from shipmodel.studies.engine_view import FIGURES
from shipmodel.validate.check import Check

Line = Mapping[str, Sequence[Any]]
_OWN_LINE = {
    "sfc_g_kwh": 5,
    "exhaust_kg_kwh": 5,
    "charge_pressure_bar": 5,
    "exhaust_c": 15,
    "peak_pressure_bar": 3,
}
# Of sfc on the other line: the root mean square and the worst point, in per cent.
_OTHER_LINE_SFC = {"V32-40": (1.5, 2.5), "6DE-18": (3, 4.5)}


@cache
def published_engines() -> dict[str, Any]:
    return tomllib.loads((files("shipmodel.validate") / "engines.toml").read_text("utf-8"))


def points_of(line: Line) -> list[dict[str, Any]]:
    rows = zip(*line.values(), strict=True)
    return [
        {key: value for key, value in zip(line, row, strict=True) if not math.isnan(value)}
        for row in rows
    ]


@cache
def calibrated_engine(name: str, line: str = "line") -> tuple[MainEngine, Cycle]:
    """A typical engine with that test, and its cycle."""
    published = published_engines()[name]
    given = MainEngine.model_validate(
        published["engine"] | {"test_points": points_of(published[line])}
    )
    main = given.model_copy(update=typical_engine(given))
    return main, air_side.calibrated(*air_side.cycle_inputs(main, with_exhaust_table=False))


def _in_units(name: str, misses: Array) -> Array:
    return misses if name.endswith("_c") else 100 * np.expm1(misses)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _worst(values: Array) -> float:
    return float(np.abs(values).max())


def _check(
    group: str, figure: str, name: str, error: float, tolerance: float | None, **more: Any
) -> Check:
    unit = "K" if name.endswith("_c") else "%"
    return Check(
        group,
        figure,
        unit,
        0.0,
        round(error, 2),
        tolerance,
        "K" if unit == "K" else "points",
        **more,
    )


def _duty(main: MainEngine, line: Line) -> tuple[Array, Array]:
    rpm_ratios = [
        main.rpm_ratio_at(point["load_pct"], point.get("speed_rpm")) for point in points_of(line)
    ]
    return np.array(rpm_ratios), np.array(line["load_pct"]) / 100


def _errors(name: str, own: Line, other: Line, modelled: Array) -> Array:
    """The lines may be of different ratings, so the other is shifted to the same full load, which is not scored."""
    measured = np.array(other[name], float)
    shift = miss(name, own[name][0], measured[0])
    errors = np.asarray(miss(name, modelled, measured) - shift)[1:]
    return _in_units(name, errors[np.isfinite(errors)])


def _other_line_sfc(name: str, fitted_to: str, tried_on: str) -> Iterator[Check]:
    published, (main, cycle) = published_engines()[name], calibrated_engine(name, fitted_to)
    own, other = published[fitted_to], published[tried_on]
    duty = _duty(main, other)
    way = "on the propeller law" if fitted_to == "line" else "at constant rpm"
    by_model = {
        "cycle": cycle.at(*duty).sfc_g_kwh,
        "surface": np.asarray(engines.sfc_g_kwh(main, *duty)),
    }
    for (words, measure), tolerance in zip(
        (("rms", _rms), ("worst", _worst)), _OTHER_LINE_SFC[name], strict=True
    ):
        for model, sfc_g_kwh in by_model.items():
            error = measure(_errors("sfc_g_kwh", own, other, sfc_g_kwh))
            figure = f"{published['title']}: SFOC {way}, {words} error of the {model}"
            yield _check(
                "Engine cycle, on the line that it has not seen",
                figure,
                "sfc_g_kwh",
                error,
                tolerance,
            )


def _by_table(main: MainEngine, name: str, load: Array) -> Array | None:
    """The typical exhaust table, which follows the load alone."""
    load_pct, kg_kwh, celsius = np.transpose(main.exhaust)
    values = {"exhaust_kg_kwh": kg_kwh, "exhaust_c": celsius}.get(name)
    return None if values is None else np.interp(100 * load, load_pct, values)


def _own_line(name: str) -> Iterator[Check]:
    published, (main, cycle) = published_engines()[name], calibrated_engine(name)
    for figure, tolerance in _OWN_LINE.items():
        if figure not in cycle.misses:
            continue
        note, measured = "", np.array(published["line"][figure], float)
        if (typical := _by_table(main, figure, _duty(main, published["line"])[1])) is not None:
            errors = _in_units(figure, np.asarray(miss(figure, typical, measured)))
            note = f"The typical table, which is not fitted, is {_rms(errors[np.isfinite(errors)]):.1f} off."
        words = f"{published['title']}: {FIGURES[figure].label}, rms error before the correction"
        error = _rms(_in_units(figure, cycle.misses[figure]))
        yield _check(
            "Engine cycle, on its own line",
            words,
            figure,
            error,
            tolerance,
            kind="calibration",
            note=note,
        )


def checks() -> Iterator[Check]:
    published = published_engines()
    for name in published:
        if "other_line" in published[name]:
            yield from _other_line_sfc(name, "line", "other_line")
            yield from _other_line_sfc(name, "other_line", "line")
    for name in published:
        yield from _own_line(name)
