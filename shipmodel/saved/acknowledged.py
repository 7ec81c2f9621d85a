"""The lines of This week that somebody has seen. What begins later is news again."""

import datetime
import json
from typing import NamedTuple

from shipmodel.files import store

KIND = "acknowledged"


class Seen(NamedTuple):
    until: datetime.date
    by: str
    saved_utc: str


def seen_by_key() -> dict[str, Seen]:
    found = {}
    for item, text in store.latest_of_all(KIND):
        body = json.loads(text)
        found[item.id] = Seen(
            datetime.date.fromisoformat(body["until"]), body["by"], item.saved_utc
        )
    return found


def acknowledge(key: str, ship_id: str, name: str, until: datetime.date) -> None:
    body = {"ship": ship_id, "until": until.isoformat(), "by": store.actor()}
    store.save(KIND, name, json.dumps(body), key, None)


def bring_back(key: str) -> None:
    with store.transaction():
        if (found := store.latest(KIND, key)) and not found[0].deleted:
            store.delete(KIND, key, found[0].version)
