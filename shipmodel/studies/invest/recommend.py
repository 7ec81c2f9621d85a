"""The one verdict on a retrofit, for Business case, the owner's report and Fleet."""

from enum import IntEnum
from typing import NamedTuple

from shipmodel.advice.caveats import WHOLE, Note, Severity, notes_on, ranked
from shipmodel.runtime.cache import cached
from shipmodel.studies.invest import search
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.case_caveats import CASE_CAVEATS, PLACEHOLDERS_DECIDE, Focus
from shipmodel.studies.invest.options import TODAY, Option

_SETS_SHOWN = 2


class Status(IntEnum):
    """An earlier one goes first."""

    RECOMMENDED = 0
    HELD_BACK = 1  # at its quote it may pay, but for the reasons given
    DOES_NOT_PAY = 2
    NEEDS_QUOTE = 3
    NO_RETROFIT = 4


STATUS_WORDS = {
    Status.RECOMMENDED: "Recommended",
    Status.HELD_BACK: "Not recommended yet",
    Status.DOES_NOT_PAY: "It does not pay at its quote",
    Status.NEEDS_QUOTE: "It needs a quote",
    Status.NO_RETROFIT: "Without a retrofit",
}


class Recommendation(NamedTuple):
    option: Option
    status: Status
    reasons: tuple[Note, ...] = ()


def notes_of(case: Case, option: Option) -> list[Note]:
    """All that could turn the figures of an option."""
    own = notes_on(CASE_CAVEATS, [(Focus(case, option), WHOLE)])
    return ranked([*own, *case.options.notes(option)])


def verdict(case: Case, option: Option) -> Recommendation:
    if not case.equipment(option):
        return Recommendation(option, Status.NO_RETROFIT)
    if not case.is_quoted(option):
        return Recommendation(option, Status.NEEDS_QUOTE)
    anyway = {note.key for note in case.options.notes(case.reference(option))}
    reasons = tuple(
        note
        for note in notes_of(case, option)
        if note.severity == Severity.DECISIVE and note.key not in anyway
    )
    if case.npv_usd(option) > 0:
        return Recommendation(option, Status.HELD_BACK if reasons else Status.RECOMMENDED, reasons)
    may_pay = tuple(note for note in reasons if note.key == PLACEHOLDERS_DECIDE)
    return Recommendation(option, Status.HELD_BACK if may_pay else Status.DOES_NOT_PAY, may_pay)


@cached(8)
def recommend(case: Case) -> Recommendation:
    """A retrofit with a quote gets its verdict before any that has none."""
    quoted = [name for name in case.options.retrofits if case.is_quoted((name,))]
    verdicts = []
    for option in search.ranked(case, [*map(case.with_free, quoted), *search.sets(case, quoted)]):
        verdicts.append(verdict(case, option))
        if verdicts[-1].status == Status.RECOMMENDED:
            break
    if verdicts:
        return min(verdicts, key=lambda found: found.status)
    return verdict(case, search.best_single(case) or case.free)


def shown(case: Case, focus: Option) -> list[Option]:
    """What the tables hold. Finding the sets takes most of a case's time."""
    return list(dict.fromkeys([TODAY, case.free, *_contenders(case), focus]))


@cached(8)
def _contenders(case: Case) -> list[Option]:
    best_sets = search.sets(case, case.options.retrofits)[:_SETS_SHOWN]
    options = [*search.worth_considering(case), *best_sets, recommend(case).option]
    return search.ranked(case, filter(case.equipment, options))
