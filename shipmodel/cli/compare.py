"""`shipmodel compare`"""

import argparse

from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, print_result
from shipmodel.library import checked_conditions
from shipmodel.plant.case import DEFAULT_SEA_MARGIN_PCT
from shipmodel.ships.loader import load_ship
from shipmodel.ships.plausibility import doubts
from shipmodel.studies.compare import Comparison, ranking_table


def add_parser(add: shared.AddParser) -> None:
    parser = add("compare", help="rank every operating mode at one speed")
    shared.add_ship(parser)
    parser.add_argument("--speed", type=float, metavar="KN", help="default: the service speed")
    parser.add_argument("--sea-margin", type=float, default=DEFAULT_SEA_MARGIN_PCT, metavar="PCT")
    parser.add_argument("--electric-load", type=float, metavar="KW", help="default: the ship's own")
    parser.add_argument(
        "--loading", type=float, metavar="PCT", help="cargo, of the maximum payload"
    )
    shared.add_fuels(parser)
    add_format(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    ship = load_ship(options.ship)
    speed_kn = ship.service_speed_kn if options.speed is None else options.speed
    conditions = checked_conditions(
        ship,
        speed_kn,
        options.sea_margin,
        electric_load_kw=options.electric_load,
        loading_pct=options.loading,
    )
    table = ranking_table(
        Comparison(ship, shared.mode_from(ship, options), ship.baseline_mode, conditions)
    )
    title = (
        f"{ship.name} at {speed_kn:g} kn and {options.sea_margin:g} % sea margin. "
        f"Savings are against {ship.baseline_mode.phrase} on {ship.baseline.main_fuel}."
    )
    short = table.only(
        "control", "generation", "fuel_t_day", "saving_pct", "ssfc_kg_nm", "shaft_rpm", "note"
    )
    print_result(options.format, table, [title, short], warnings=doubts(ship))
