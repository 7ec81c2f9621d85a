"""A saved ship's advice, held against her logbook."""

import datetime
from collections.abc import Sequence

from shipmodel.advice.sent import Sent
from shipmodel.ledger.accounts import Ledger
from shipmodel.saved.logbook import Logbook
from shipmodel.studies.logs.events import Event
from shipmodel.studies.sent_advice.follow_up import FollowUp, follow_up


def followed_up(
    ledger: Ledger, logbook: Logbook, sent: Sequence[Sent], as_of: datetime.date
) -> FollowUp | None:
    """None without advice, or without reports."""
    if not sent or not (reports := logbook.reports()):
        return None
    return follow_up(ledger, reports.rows, sent, as_of, [Event(*row) for row in logbook.events])
