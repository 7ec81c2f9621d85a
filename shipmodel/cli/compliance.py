"""`shipmodel compliance`"""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, figures_table, print_result
from shipmodel.errors import InputError, require_choice
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.common import (
    DISCLAIMER,
    LNG_ENGINES,
    Burnt,
    OutsideRuleError,
    Vessel,
    eu_share,
)
from shipmodel.tables import Table

_FUELS = {name.casefold(): name for name in cii.DATA["co2_t_t"]} | {"mgo": "MDF", "mdo": "MDF"}
_FIGURES = (
    "cii_attained", "cii_required", "cii_rating", "fueleu_intensity", "fueleu_limit",
    "fueleu_balance_t", "fueleu_penalty_eur", "ets_allowances_t",
)  # fmt: skip
_SURELY_LARGE_DWT = 10_000


def add_parser(add: shared.AddParser) -> None:
    parser = add("compliance", help="CII, FuelEU and EU ETS for a year's totals")
    parser.add_argument(
        "--type",
        required=True,
        choices=[*cii.TYPES, "offshore"],
        metavar="TYPE",
        help="%(choices)s",
    )
    size = shared.between(1, 1e6)
    parser.add_argument("--dwt", type=size, help="deadweight, t")
    parser.add_argument(
        "--gt", type=size, help="gross tonnage (default: large enough for the rules)"
    )
    parser.add_argument("--year", type=int, required=True)
    parser.add_argument("--distance", type=shared.between(1, 1e6), required=True, metavar="NM")
    parser.add_argument(
        "--fuel", type=shared.named_amount, action="append", required=True, metavar="FUEL=TONNES",
        help=f"once for each of {', '.join(cii.DATA['co2_t_t'])}",
    )  # fmt: skip
    parser.add_argument(
        "--lng-engine", choices=LNG_ENGINES, default="otto-medium-speed",
        help="sets the methane slip (default: %(default)s)",
    )  # fmt: skip
    share = shared.between(0, 100)
    parser.add_argument(
        "--within-eu",
        type=share,
        metavar="PCT",
        help="of the fuel, in and between EU ports (default: the rest)",
    )
    parser.add_argument(
        "--to-from-eu",
        type=share,
        default=0.0,
        metavar="PCT",
        help="to or from them, which counts by half",
    )
    add_format(parser)
    parser.set_defaults(run=_run)


def _fuels(options: argparse.Namespace) -> list[Burnt]:
    named = [(_FUELS.get(name.casefold(), name), tonnes) for name, tonnes in options.fuel]
    for name, _ in named:
        require_choice("the fuel in --fuel", name, cii.DATA["co2_t_t"])
    if not (fuels := [Burnt(name, t, options.lng_engine) for name, t in named if t > 0]):
        raise InputError("--fuel must add up to more than 0 tonnes")
    return fuels


def _run(options: argparse.Namespace) -> None:
    vessel, year, fuels = (
        Vessel(options.type, options.dwt, options.gt),
        options.year,
        _fuels(options),
    )
    if options.type in cii.DATA["by_deadweight"] and not options.dwt:
        raise InputError(f"--type {options.type} needs --dwt")
    within_pct = 100 - options.to_from_eu if options.within_eu is None else options.within_eu
    if within_pct + options.to_from_eu > 100:
        raise InputError("--within-eu and --to-from-eu must not add up to more than 100")
    share = eu_share(within_pct, options.to_from_eu)
    figures: dict[str, Any] = dict.fromkeys(_FIGURES)
    notes = []

    @contextmanager
    def noting() -> Iterator[None]:
        try:
            yield
        except OutsideRuleError as outside:
            notes.append(str(outside))

    with noting():
        rated = cii.rated(vessel, year, fuels, options.distance)
        figures.update(
            cii_attained=rated.attained, cii_required=rated.required, cii_rating=rated.rating
        )
    with noting():
        balance = fueleu.balance(vessel, year, fuels, share)
        figures.update(fueleu_intensity=balance.intensity_g_mj, fueleu_limit=balance.limit_g_mj)
        figures.update(
            fueleu_balance_t=balance.balance_t, fueleu_penalty_eur=float(balance.penalty_eur)
        )
    with noting():
        figures.update(ets_allowances_t=ets.allowances_t(vessel, year, fuels, share))
    if options.gt is None and (options.dwt or 0) < _SURELY_LARGE_DWT:
        notes.append(
            "The ship is taken to be above 5,000 GT, below which no rule applies; give --gt."
        )
    notes.append(DISCLAIMER)
    table = Table.of("Compliance", _FIGURES, [figures])
    print_result(options.format, table, [figures_table(figures)], figures | {"notes": notes}, notes)
