"""The lines of This week that somebody has seen. What begins later is news again."""

import datetime
import json
from typing import NamedTuple

from shipmodel.files import store

KIND = "acknowledged"


class Seen(NamedTuple):
    until: datetime.date
    usd_day: float
    by: str
    saved_utc: str


def seen_by_key() -> dict[str, Seen]:
    found = {}
    for item, text in store.latest_of_all(KIND):
        body = json.loads(text)
        until = datetime.date.fromisoformat(body["until"])
        found[item.id] = Seen(until, body["usd_day"], item.saved_by, item.saved_utc)
    return found


def acknowledge(key: str, ship_id: str, name: str, until: datetime.date, usd_day: int) -> None:
    body = {"ship": ship_id, "until": until.isoformat(), "usd_day": usd_day}
    store.save(KIND, name, json.dumps(body), key, None)


def bring_back(key: str) -> None:
    with store.transaction():
        if (found := store.latest(KIND, key)) and not found[0].deleted:
            store.delete(KIND, key, found[0].version)
