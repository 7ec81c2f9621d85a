"""The advice that was sent to each ship, and its PDF."""

import base64
import datetime
import json
from functools import lru_cache

from shipmodel.advice.sent import Running, Sent, Setting
from shipmodel.errors import InputError
from shipmodel.files import store

KIND = "advice"
_PAPER = "advice-pdf"  # under the same id, so that listing the advice reads no PDF


def sent_by_ship() -> dict[str, tuple[Sent, ...]]:
    """All that is not withdrawn: by its date, and on one date in the order of filing."""
    found: dict[str, list[Sent]] = {}
    filed = [_parsed(item.id, text) for item, text in store.latest_of_all(KIND)]
    for _, sent in sorted(filed, key=lambda pair: (pair[1].date, pair[0])):
        found.setdefault(sent.ship_id, []).append(sent)
    return {ship_id: tuple(sent) for ship_id, sent in found.items()}


def sent_to(ship_id: str) -> tuple[Sent, ...]:
    return sent_by_ship().get(ship_id, ())


def file(sent: Sent, ship_name: str, pdf: bytes) -> str:
    """Returns its id. What was just filed in the same words is not filed again."""
    with store.transaction():
        same_day = [earlier for earlier in sent_to(sent.ship_id) if earlier.date == sent.date]
        if same_day and same_day[-1] == sent._replace(id=same_day[-1].id):
            return same_day[-1].id
        number = store.read("SELECT count(*) FROM versions WHERE kind = ?", KIND)[0][0]
        name = f"{sent.title}, to {ship_name} on {sent.date}"
        advice_id = store.save(KIND, name, _text(number, sent))
        store.save(_PAPER, name, base64.b64encode(pdf).decode(), advice_id)
    return advice_id


def paper(advice_id: str) -> tuple[Sent, bytes]:
    """With its PDF, as it was sent."""
    sent = _parsed(advice_id, store.body(KIND, advice_id))[1]
    return sent, base64.b64decode(store.body(_PAPER, advice_id))


def withdraw(advice_id: str) -> None:
    """It then counts as never sent."""
    with store.transaction():
        if not (found := store.latest(KIND, advice_id)):
            raise InputError("There is no such saved advice.")
        if not found[0].deleted:
            store.delete(KIND, advice_id, found[0].version)


def _text(number: int, sent: Sent) -> str:
    settings = [
        each._asdict() | {"before": each.before._asdict(), "advised": each.advised._asdict()}
        for each in sent.settings
    ]
    fields = {name: value for name, value in sent._asdict().items() if name != "id"}
    return json.dumps(fields | {"settings": settings, "number": number}, default=str)


@lru_cache(maxsize=4096)
def _parsed(advice_id: str, text: str) -> tuple[int, Sent]:
    """With its place in the order of filing."""
    fields = json.loads(text)
    number, departure = fields.pop("number"), fields["departure_utc"]
    fields["date"] = datetime.date.fromisoformat(fields["date"])
    fields["departure_utc"] = departure and datetime.datetime.fromisoformat(departure)
    fields["settings"] = tuple(
        Setting(**each | {name: Running(**each[name]) for name in ("before", "advised")})
        for each in fields["settings"]
    )
    return number, Sent(advice_id, **fields)
