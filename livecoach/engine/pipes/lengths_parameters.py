"""The tuned numbers for how long notes are. Variances, deviations and errors are of log length, so have no unit."""

import math

# The pace: the log length of a player's lifted gracenote

UNKNOWN_PACE_LOG_S = math.log(0.034)
"""The pace of a player with no fitted profile. Chosen."""
UNKNOWN_PACE_VARIANCE = 0.55**2
"""The variance of the pace of a player with no fitted profile. Chosen."""
KNOWN_PACE_VARIANCE = 0.15**2
"""The variance of the pace in a fitted profile. Chosen."""
FRESH_PACE_VARIANCE = 0.3**2
"""The pace has at least this variance when the player starts afresh after a stop. Chosen."""
PACE_WANDER_VARIANCE = 0.02**2
"""How far the pace may move from one note to the next. Chosen."""
LARGEST_ERROR = 1.0
"""A gracenote further than this from its expected length teaches no more than one this far. Chosen."""

# Gracenotes

GRACE_VARIANCE = 0.39**2
"""The variance of a gracenote about its expected length, before the player's own is learned. Chosen."""
LEAST_GRACE_VARIANCE = 0.32**2
"""No player's gracenotes are taken to have less variance than this. Chosen."""
VARIANCE_STEP = 0.015
"""How much of the learned variance each gracenote replaces. Chosen."""
CLIPPED_SHARE = 0.015
"""The share of gracenotes clipped far short, by a sensor or a lazy finger. Few are held far long. Chosen."""
CLIPPED_BY = 0.6
"""A clipped gracenote is this much shorter, in log length. Chosen."""
CLIPPED_SPREAD = 2.5
"""Clipped gracenotes have this many times the variance of the others. Chosen."""
HEAVY_ABOVE_PACE = math.log(3.6)
"""The length of a heavy gracenote, against the player's usual. Chosen."""
HEAVY_VARIANCE = 0.08
"""The variance of a heavy gracenote's length. Chosen."""
HABIT_PULL_NOTES = 7.0
"""An expert's way of dividing an embellishment weighs this many gracenotes against this player's. Chosen."""
HABIT_MEMORY_NOTES = 60
"""A habit is the mean of about this many gracenotes. Chosen."""
MOST_HABITS = 2000
"""Habits are kept for at most this many parts of embellishments. Chosen."""

# Strays

SLIP_SHARE = 0.9
"""This share of strays are slips, which are made by fingers. Chosen."""
SLIP_BELOW_PACE = math.log(0.32)
"""The length of a slip, against a lifted gracenote's. Chosen."""
SLIP_VARIANCE = 0.27
"""The variance of a slip's length. Chosen."""
BLIP_SHARE = 0.1
"""This share of strays are blips, which are made by a sensor. Chosen."""
BLIP_LOG_S = math.log(0.005)
"""The length of a blip. Chosen."""
BLIP_VARIANCE = 0.7
"""The variance of a blip's length. Chosen."""
OUT_OF_STEP_BELOW_PACE = math.log(0.55)
"""The length of a note heard on the wrong side of its gracenote, against a lifted gracenote's. Chosen."""
OUT_OF_STEP_VARIANCE = 0.18
"""The variance of the length of a note heard on the wrong side of its gracenote. Chosen."""

# The shortest melody notes

SHORTEST_MELODY_LOG_S = math.log(0.066)
"""At an expert's pace, a shorter melody note is penalised. Chosen."""
SHORTEST_MELODY_SLOPE = 0.6
"""The limit on short melody notes moves by this share of any change in the pace. Chosen."""
SHORTEST_MELODY_VARIANCE = 0.04
"""This variance softens the limit on short melody notes. Chosen."""
SHORTEST_MELODY_DOUBT = 0.4
"""This share of the pace's variance is added to SHORTEST_MELODY_VARIANCE. Chosen."""

# Spans

BINS = 160
"""A histogram of spans has this many bins. Chosen."""
BIN_WIDTH = 0.04
"""Each bin is this wide, in log length. Chosen."""
FIRST_BIN_LOG_S = math.log(0.02)
"""The shortest span told apart. Chosen."""
BINS_ALIKE = 8
"""Spans within one run of this many bins are taken to lead on to the same spans. Chosen."""
RELATED_SPANS = ((1.0, 0.86), (2.0, 0.04), (0.5, 0.04), (3.0, 0.015), (1 / 3, 0.015), (1.5, 0.015), (2 / 3, 0.015))
"""A span that has been played makes these multiples of it likelier, each by its share. Chosen."""
SPAN_DEVIATION = 0.09
"""The deviation of a span that is played again. Chosen."""
SPAN_JITTER_S = 0.018
"""A further deviation, which is the same for long spans and short. Chosen."""
RELATED_SPREAD = 1.4
"""Each multiple in RELATED_SPANS has this many times the deviation of a span played again. Chosen."""
USUAL_SPAN_LOG_S = math.log(0.3)
"""The middle of the spans expected of a new player. Chosen."""
USUAL_SPAN_DEVIATION = 0.8
"""The deviation of the spans expected of a new player. Chosen."""
USUAL_SPAN_SHARE = 0.9
"""This share of a new player's spans is expected to lie round USUAL_SPAN_LOG_S. Chosen."""
ANY_SPAN_SHARE = 0.1
"""This share of a new player's spans may be of any length. Chosen."""
PROFILE_SHARE = 0.4
"""With a fitted profile, the share of the first expectation that comes from its mixture. Chosen."""
FIRST_PULL_SPANS = 4.0
"""The first expectation weighs this many spans against all those played. Chosen."""
OVERALL_PULL_SPANS = 8.0
"""The overall histogram weighs this many spans against those that came after a like span. Chosen."""
OVERALL_KEPT = 0.99
"""The share of the overall histogram that outlasts each span. Chosen."""
AFTER_KEPT = 0.97
"""The share of a histogram of what came after a like span that outlasts each span added to it. Chosen."""
