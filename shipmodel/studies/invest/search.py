"""Which retrofits, and which sets of them, are worth a look."""

from collections.abc import Iterable
from itertools import combinations

from shipmodel.policy import FEWEST_CONSIDERED, NEARLY_PAYS, NOTHING_USD
from shipmodel.ships.measures import MEASURES, retrofits
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import Option


def ranked(case: Case, options: Iterable[Option]) -> list[Option]:
    """Those that pay by present value, and then the others by how near they come.

    Those whose gain is only a placeholder come last.
    """

    def merit(option: Option) -> tuple[bool, float, float]:
        own = case.appraisal(option)
        nearness = own.break_even_usd.item() / max(own.investment_usd.item(), 1)
        return not case.is_guessed(option), max(own.npv_usd.item(), 0), nearness

    return sorted(dict.fromkeys(options), key=merit, reverse=True)


def saves(case: Case, option: Option) -> bool:
    """Whether the equipment would be worth having if it cost nothing."""
    own = case.appraisal(option)
    return own.break_even_usd.item() > NOTHING_USD * own.annuity


def singles(case: Case) -> list[Option]:
    """Each retrofit that would save something by itself; the best first."""
    each = map(case.with_free, case.options.retrofits)
    return ranked(case, (option for option in each if saves(case, option)))


def best_single(case: Case) -> Option | None:
    """The first of the singles. Those with a guessed gain are solved only if no other saves."""
    each = [*map(case.with_free, case.options.retrofits)]
    for are_guessed in (False, True):
        tried = (option for option in each if case.is_guessed(option) == are_guessed)
        if found := ranked(case, (option for option in tried if saves(case, option))):
            return found[0]
    return None


def worth_considering(case: Case) -> list[Option]:
    """Of the singles, the first few, those with a quote, and those that pay."""
    return [
        option
        for place, option in enumerate(singles(case))
        if place < FEWEST_CONSIDERED or case.is_quoted(option) or case.npv_usd(option) > 0
    ]


def sets(case: Case, names: Iterable[str], most_grown: int | None = 1) -> list[Option]:
    """Sets of these retrofits that beat all their parts, the best first.

    Of each size, only the best few get a further part. With None all do.
    """
    partners = [name for name in names if _could_join(case, name)]
    tried = [case.with_free(*pair) for pair in combinations(partners, 2)]
    winners: list[Option] = []
    while tried := sorted(_beating_their_parts(case, tried), key=case.npv_usd, reverse=True):
        winners += tried
        grown = ((*old, name) for old in tried[:most_grown] for name in partners if name not in old)
        tried = list(dict.fromkeys(case.with_free(*parts) for parts in grown))
    return sorted(winners, key=case.npv_usd, reverse=True)


def comes_near_its_price(case: Case, option: Option) -> bool:
    own = case.appraisal(option)
    return own.break_even_usd.item() >= NEARLY_PAYS * own.investment_usd.item()


def _could_join(case: Case, name: str) -> bool:
    """What changes her source of energy gains little from other equipment.

    What comes in many sizes joins once it has a quote.
    """
    if retrofits()[name].usual_offer(case.ship):
        return case.is_quoted((name,))
    return not MEASURES[name].legs or comes_near_its_price(case, case.with_free(name))


def _beating_their_parts(case: Case, options: Iterable[Option]) -> list[Option]:
    def beats_its_parts(option: Option) -> bool:
        parts = (case.options.without(option, name) for name in case.equipment(option))
        return all(case.npv_usd(option) > case.npv_usd(part) + 1 for part in parts)

    return list(filter(beats_its_parts, options))
