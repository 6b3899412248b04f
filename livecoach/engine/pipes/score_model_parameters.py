"""The tuned numbers for following a pipe score. Odds are against going on to the next note and playing it rightly."""

STEP_ODDS = ((1, 1.0), (2, 0.004), (3, 0.0004))
"""Each pair holds a number of notes, and the odds of moving on by that many. Chosen."""
EXTRA_NOTE_ODDS = 0.0006
"""The odds of a note that is not in the score. Chosen."""
OTHER_TIME_ODDS = 0.02
"""The odds that a repeat is skipped, or taken once more. Chosen."""
MOST_OTHER_TIMES = 16
"""Skipping or adding a repeat can lead to only the first this many playings of a written note. Chosen."""
AGAIN_ODDS = 0.2
"""The odds of going from the last note to the first. Chosen."""
LOOP_ODDS = 0.9
"""The odds of going from the last note to the first, when the tune is played round and round. Chosen."""
WRONG_PITCH_ODDS = 0.002
"""The odds of another melody note in place of the written one. Chosen."""
WRONG_GRACES_ODDS = 0.04
"""The odds of other gracenotes in place of the written ones. Chosen."""

# Leaving the score

STRAYING_ODDS = 0.0005
"""The odds of leaving the score for something else. Chosen."""
LOST_NOTE_ODDS = 0.05
"""The odds of each note that is played outside the score. Chosen."""
FOUND_ODDS = 0.2
"""The odds of coming back to the score with no pause. Chosen."""
JUMP_ODDS = 0.002
"""The odds of breaking off to begin again elsewhere. Chosen."""
JUMP_AFTER_PAUSE_ODDS = 0.7
"""The odds of beginning again elsewhere after a pause. Chosen."""

# Where a player begins again

FIRST_TOP_SHARE = 0.7
"""The share of first beginnings that are from the top. Chosen."""
LATER_TOP_SHARE = 0.15
"""The share of later beginnings that are from the top. Chosen."""
BAR_ENTRY_WEIGHT = 4.0
"""A bar's first note has this weight as a place to begin, where any other note has 1. Chosen."""
PART_ENTRY_WEIGHT = 12.0
"""A part's first note has this much more weight as a place to begin. Chosen."""
USUAL_RETREAT_NOTES = 4
"""How far back a player most often goes. Chosen."""
RETREAT_SPREAD_NOTES = 12
"""A beginning is half as likely this many notes away from where players most often go back to. Chosen."""
