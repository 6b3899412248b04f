"""Ways to read what each view says of some playing."""

from livecoach.diagnosis.assessment import verdicts
from livecoach.live.view.marking import Marking
from livecoach.practice.digests import Digester
from livecoach.practice.passes import PlayedPass


def signs(analysis):
    """The bar map of the one tune that was played, as "✓✓✕1·"."""
    (tally,) = analysis.summary.tunes.values()
    return "".join(bar.sign for bars in verdicts.bar_map(analysis.ledger, tally).values() for bar in bars)


def passes_in(entries, config):
    return [each for each in Digester(config).run(entries) if isinstance(each, PlayedPass)]


def stand_of(player):
    """What the music stand has marked after all that a `Player` has been told."""
    marking = Marking(player.session.controls)
    for event in player.events:
        marking.take(event)
    return marking


def ticked_indexes(marking):
    return sorted(mark.score_index for mark in marking.marks if not mark.entry.finding)
