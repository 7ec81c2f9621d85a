"""Every threshold that changes advice. All are assumed, as a careful superintendent might set them."""

from typing import NamedTuple


class Policy(NamedTuple):
    """What the user may choose."""

    objective: str = "fuel"
    reserve_pct: float = 0.0  # of the envelope, kept in hand for waves and turns
    trifle_pct: float = 0.0  # a smaller saving is not worth a change of mode
    # Modes are weighed by what they likely save, and none is advised that rests on a guess.
    allows_for_doubt: bool = False
    shows_likely: bool = False  # or else the figures are those of the ship as described


BARE_OPTIMUM = Policy()
PRUDENT = Policy("cost", 10.0, 1.0, allows_for_doubt=True, shows_likely=True)

# The machinery
# Any ship with a controllable pitch can be told these in words. The others need rpm and pitch.
CONTROLS_IN_WORDS = ("constant-revolution", "combinator")
# Any engine takes this much of its propeller curve's load. More needs her own load diagram.
HEAVY_RUNNING = 1.1
# A diesel-electric ship that runs a spare genset keeps it in this weather, and while manoeuvring.
SPARE_GENSET_FROM_BEAUFORT = 6
# A start wears an engine too, and no chief would stop one for less.
SHORTEST_STOP_H = 2.0

# Files that arrive by themselves
# A file that changes more stored reports, ships or entries than this waits for a person.
MOST_CHANGED_UNSEEN = 10
# So does one that changes more than a few of them, if they are over this share of all.
FEW_CHANGED, MOST_SHARE_CHANGED_UNSEEN = 3, 0.25
# So do fewer reports than this, if they lie more days than this from all her others.
FEW_STRAY_REPORTS, STRAY_AFTER_DAYS = 10, 60
# A date continues her logbook if it is at most this long after her last report.
CONTINUES_WITHIN_DAYS = 10
# With more new reports than this, she is fitted at once.
MOST_UNFITTED_REPORTS = 20

# Speed
# A mile's cost with hire is flat around the best speed, so a smaller gain changes nothing.
SPEED_TRIFLE_PCT = 0.2
# For a smaller gain, a plan does not ask the master to vary his speed.
STEADY_WITHIN_TRIFLES = 0.2
# In a plan, a point of the reserve weighs as this many per cent of cost. Only the clock spends it.
PRICE_OF_RESERVE = 10
# A plan makes up no time while she manoeuvres. This is her speed there, unless one is entered.
HARBOUR_KN = 6.0
# By which a year's speeds may change. More would upset her schedule.
SPEED_CHANGES_PCT = (3.0, 5.0, 10.0)

# This week
# A step in her fuel counts from so many standard errors. Lower would cry wolf on a steady ship.
STEP_DEVIATIONS = 2.8
# More proof is needed for a fall, which costs nothing, and for what a current or unreported weather could do as well.
SURER_DEVIATIONS = 4.0
# In more wind, her speed says nothing of her hull.
SPEED_TELLS_TO_BEAUFORT = 5
# A smaller step is within what meters and the quality of fuel do.
LEAST_STEP_PCT = 4
# One or two odd reports are mistakes. This many are a change.
DAYS_THAT_MAKE_A_RUN = 3
# After so many days a step is no news, and the fit has taken it in.
STEP_IS_NEWS_DAYS = 60
# An acknowledged line comes back when it costs this many times as much.
COST_THAT_REOPENS = 1.5
# For so long a change of her CII's letter is news, if the figure itself has moved by so much.
CII_IS_NEWS_WEEKS, LEAST_CII_CHANGE_PCT = 5, 1.0
# Fewer days of reports give no rating for a year.
DAYS_FOR_A_RATING = 60
# An older doubtful report is left to her logbook.
DOUBT_IS_NEWS_DAYS = 14
# A report is overdue when it is so many days late.
OVERDUE_AFTER_DAYS = 2

# Advice that was sent
# In more wind the master chooses the mode, so such a day is neither followed nor missed.
ADVICE_HOLDS_TO_BEAUFORT = 5
# A leg's orders hold on a day whose speed is within this share of the leg's.
ORDERS_HOLD_WITHIN = 0.15
# Advice is neglected if she missed most of the last days on which it asked for a change:
LATELY_DAYS_AT_SEA = 10
# at least this many, at this cost a day or more, and the last of them no longer ago than this.
FEWEST_DAYS_NEGLECTED, LEAST_NEGLECT_USD_DAY, NEGLECT_LAPSES_AFTER_DAYS = 4, 25, 30
# After this many days in a row in the advised mode, she has taken it up again.
TAKEN_UP_AFTER_DAYS = 3
# With fewer days in either mode, no saving is measured.
FEWEST_DAYS_MEASURED = 10

# Investment
# A smaller yearly amount is no saving.
NOTHING_USD = 500
# A retrofit that loses money in more of the samples is not recommended.
MOST_CHANCE_OF_LOSS = 1 / 3
# A retrofit is worth considering if it earns this share of its price. Only then does what changes
# her source of energy join a set.
NEARLY_PAYS = 0.5
# The business case lists so many of the best, even if they do not pay.
FEWEST_CONSIDERED = 3
# Between two special surveys.
SURVEY_YEARS = 5
# To hold her CII, she slows down by one of these at most.
CII_SLOWDOWNS_PCT = (5.0, 10.0, 15.0, 20.0)
# A saving rests on something that makes up this share of it.
MUCH_OF_A_SAVING = 0.25
# Brushes wear the coating, so less excess power is not worth a cleaning.
LEAST_WORTH_CLEANING_PCT = 5
