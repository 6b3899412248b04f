"""The decoder's tuned numbers. Scores and penalties are in nats: natural logarithms of odds."""

import math

# The beam

BEAM_SIZE = 12
"""The most hypotheses kept. Chosen."""
BEAM_WIDTH_NATS = 9.0
"""A hypothesis this far behind the best is dropped. Chosen."""
UNLIKELY_ROLE_NATS = 12
"""A gracenote's role is not tried if it is this far behind the likeliest role. Chosen."""
UNLIKELY_LENGTH_NATS = -14
"""A gracenote's role is not tried if the note's length has no more log density than this in it. Chosen."""
LONGEST_EMBELLISHMENT_NOTES = 12
"""No more than this many gracenotes in a row are tried. Chosen."""

# What comes next

ON_SCRIPT = 0.97
"""The chance that a player who is surely in the score plays what it says. Chosen."""
WRONG_NOTE = 0.002
"""The odds of another pitch in place of the written one. Chosen."""
OFF_SCALE_MELODY_NATS = 2
"""The penalty for a melody note that is not one of the chanter's nine. Chosen."""
OFF_SCALE_GRACE_NATS = 4
"""The penalty for a gracenote that is not one of the chanter's nine. Chosen."""
UNFINISHED_NATS = 6.0
"""The penalty for falling silent in the middle of an embellishment. Chosen."""
HABIT_PULL_NOTES = 30.0
"""Scores weigh this many notes against a player's habit. With few, an early mistake would entrench itself. Chosen."""
HABIT_MEMORY_NOTES = 24
"""A context's counts are halved when they pass this. Chosen."""
MOST_HABITS = 4000
"""Habits are remembered for this many contexts, beyond which the oldest is forgotten. Chosen."""

# Strays

LONGEST_STRAY_S = 0.2
"""A note as long as this is never a stray. Chosen."""
FIRST_SLIPS = 0.6
"""A new player is taken to have made this many slips in FIRST_CHANGES changes. Chosen."""
FIRST_CHANGES = 20.0
"""The risky changes that a new player is taken to have made. Chosen."""
SLIPS_KEPT = 0.997
"""This share of the counts of slips and of changes outlasts each risky change. Chosen."""
LEAST_SLIPS = 0.00002
"""This much is added to the slips at each risky change, so that their rate never reaches zero. Chosen."""
SLIPS_INSIDE = 0.04
"""The rate of slips inside an embellishment, as a share of that on leaving a melody note. Chosen."""
LOW_STRAY_SHARE = 0.25
"""The share of slips that sound Low G, and the share that sound Low A. Chosen."""
HIGH_STRAY_SHARE = 0.08
"""The share of slips that sound each note above Low A. Chosen."""
SHARPENED_SEMITONES = (4, 9)
"""C and F lie this far above Low A. Devices differ, so a C natural or F natural may arrive as C or F. Chosen."""
SHARPENED_SHARE = 0.5
"""This share of C naturals and F naturals arrive as C and F. Chosen."""
GLITCH = 2e-4
"""The chance of a stray that no fingering explains. Chosen."""
MISHEARD = 0.1
"""The chance of a stray where a note was heard with no certainty at all. Chosen."""
MISHEARD_POWER = 4
"""MISHEARD is multiplied by this power of the doubt, which is 1 less the note's certainty. Chosen."""
SLIP_CERTAINTY_POWER = 2
"""A stray adds its certainty, raised to this power, to the count of slips. Chosen."""
FIRST_OUT_OF_STEP = 0.1
"""A new player is taken to have made this many late gracenotes in FIRST_CHANGES, and as many early ones. Chosen."""
BROKEN_PROMISE_NATS = 12
"""The penalty if a note taken to have come ahead of a late gracenote does not then follow it. Chosen."""

# Heavy gracenotes

HEAVY_SHARE = 0.0005
"""The share of lifted gracenotes that are several times too long. Such a note is far more often melody. Chosen."""
HEAVY_SHARE_BY_SCRIPT = 0.02
"""HEAVY_SHARE rises to this where the score has a single gracenote of that pitch. Chosen."""

# Spans

SPAN_BEFORE_PHRASE_S = 5.0
"""This length stands for the span before a phrase's first note. Chosen."""
LAST_NOTE_NATS = -1.5
"""The density given to a phrase's last span, which is cut off, so that its length says little. Chosen."""
SHORT_LAST_NOTE_LOG_S = math.log(0.15)
"""A last note shorter than this is less likely, in proportion. Chosen."""
BORROWED_TAPS = (2, 5)
"""What a throw or a grip may yet add to the span before it, in lifted gracenotes. Chosen."""
BORROWING_NATS = 0.7
"""The penalty for counting on BORROWED_TAPS to lengthen a span. Chosen."""
