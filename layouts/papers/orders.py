"""The orders for the master."""

from layouts.papers import blocks
from layouts.papers.blocks import Paper, Sheet
from layouts.voyage.orders import FOOTNOTE, NO_ORDERS, Orders
from shipmodel.errors import InputError
from shipmodel.studies.voyage.orders import bunkers_table, changeovers, orders_table

_MOST_CHANGEOVERS_BESIDE = 6  # more of them take the page's whole width


def orders_paper(orders: Orders) -> Paper:
    voyage, schedule, ship = orders.voyage, orders.schedule, orders.voyage.defaults.ship
    if voyage.problems:
        raise InputError(NO_ORDERS)
    changes = changeovers(voyage, schedule)
    changing = [blocks.heading("Changeovers"), blocks.points(changes or ["None."])]
    bunkers = blocks.table(bunkers_table(voyage, orders.reserve_pct))
    is_short = len(changes) <= _MOST_CHANGEOVERS_BESIDE
    sheet = [
        blocks.title(f"Voyage orders: {ship.name}", f"Voyage: {orders.title}"),
        blocks.warning(orders.warnings),
        blocks.paragraph(orders.summary),
        blocks.points(map(blocks.for_paper, orders.for_the_crew)),
        blocks.table(orders_table(voyage, schedule)),
        *(
            [blocks.beside(changing, [bunkers])]
            if is_short
            else [*changing, blocks.together(bunkers)]
        ),
        blocks.small(FOOTNOTE),
        blocks.prices(
            voyage.ledger,
            voyage.totals["fuel_by_type_t"],
            takes_shore_power=bool(voyage.usage.shore_kwh > 0),
        ),
    ]
    return Paper("Voyage orders", ship.name, [Sheet(sheet, running_size_pt=8.5)])
