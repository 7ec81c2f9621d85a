"""Ships and files for the tests of reports that arrive by themselves."""

from shipmodel.saved import fleet
from shipmodel.saved.logbook import logbook_of
from tests.noon_reports import SHIP

HEAD = "Date,Steaming hours,Distance (nm),ME HFO (mt)"


def saved(name, imo=""):
    return fleet.save_ship(SHIP | {"name": name} | ({"imo": imo} if imo else {}))


def noon(days, vessel="", fuel_t=30, head=HEAD, date="2025-03-{:02d}"):
    """She burns `fuel_t` and a tenth of the day's number."""
    lines = [f"{date.format(day)},24,{280 + day},{fuel_t + day / 10:g}" for day in days]
    if vessel:
        head, lines = f"Vessel,{head}", [f"{vessel},{line}" for line in lines]
    return "\n".join([head, *lines, ""]).encode()


def fuel_t(ship_id):
    reports = logbook_of(ship_id).reports()
    return [] if reports is None else reports.rows.fuel_t.round(3).tolist()
