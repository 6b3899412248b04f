"""The tuned numbers for hearing keyboard ornaments with no score.

A gap runs from one onset to the next in the same voice. A spread is the standard deviation of a gap's natural log.
"""

MOVE_PROBABILITIES = ((0.925, 0.06, 0.015), (0.68, 0.27, 0.05), (0.17, 0.03, 0.8))
"""The probability of moving from each state (row) to each (column): melody, gracenote and shake. Chosen."""
AHEAD_NOTES = 7
"""How many notes of a voice are weighed to settle the first of them. Chosen."""
REMEMBERED_VOICES = 32
"""For how many of the latest voices the state is kept. Chosen."""
IMPOSSIBLE_LOG_ODDS = -30.0
"""These log odds stand for something that cannot happen. Chosen."""
QUICK_S = 0.25
"""A note with a longer gap is no ornament. Chosen."""
STEP_SEMITONES = 2
"""The widest interval that is a step. Chosen."""

# Quick melody notes

REMEMBERED_GAPS = 24
"""The player's pace is found from this many of the latest gaps of quick melody notes. Chosen."""
PACE_SKIP_ONE_IN = 6
"""The quickest of the remembered gaps are passed over, up to one in this many. Chosen."""
PACE_STRIDE = 8
"""The remaining gaps are sorted by length, and one in this many stands for a pace. Chosen."""
FIRST_PACE_S = 0.15
"""The pace before any has been heard. Chosen."""
PACE_SPREAD = 0.22
"""The spread of gaps round a pace. Chosen."""
PACE_SHARE = 0.75
"""The share of quick melody notes that keep to a recent pace. Chosen."""
ANY_PACE_S = 0.16
"""The median gap of quick melody notes that keep to no recent pace. Chosen."""
ANY_PACE_SPREAD = 0.7
"""The spread of the gaps of quick melody notes that keep to no recent pace. Chosen."""

# Gracenotes

GRACE_SCALES = 1.1
"""A gracenote's median gap, over the scale of the profile's gracenote lengths. Chosen."""
GRACE_SPREAD = 0.3
"""The spread of gracenotes' gaps. Chosen."""
GRACE_PRIOR_ODDS = 0.03
"""The intervals' odds of a gracenote are divided by this, as MOVE_PROBABILITIES already makes one rare. Chosen."""
GRACE_OVERLAP_S = 0.12
"""The longest that a gracenote is held into its note. Chosen."""
UNLIKE_GRACE_LOG_ODDS = -4
"""A gracenote's log odds change by this if it leaps, or is held for longer than GRACE_OVERLAP_S. Chosen."""
IN_PASSAGE_LOG_ODDS = -4
"""A gracenote's log odds change by this if it is in a run. Chosen."""
PASSAGE_NOTES = 5
"""How many notes at one pace make a run. Chosen."""
PASSAGE_GAP_RATIO = 1.6
"""No gap in a run is this many times its first. Chosen."""
PASSAGE_SHAKE_AT = 3
"""The note of a run, from 0, at which to look for a trill that the run leads into. Chosen."""
PASSAGE_SHAKE_NOTES = 4
"""An alternation of this many notes at PASSAGE_SHAKE_AT is a trill that the run leads into. Chosen."""

# Shakes

SHAKE_S = 0.085
"""The median gap in a trill or mordent. Chosen."""
SHAKE_SPREAD = 0.28
"""The spread of the gaps in a trill or mordent. Chosen."""
LONGEST_SHAKE_GAP_S = 0.17
"""A longer gap ends an alternation. Chosen."""
ALTERNATION_LOG_ODDS = (IMPOSSIBLE_LOG_ODDS, IMPOSSIBLE_LOG_ODDS, IMPOSSIBLE_LOG_ODDS, 0.5, 1.5, 1.5)
"""A shake's log odds, by its count of notes.

Passage work often goes to a neighbour and back, but seldom twice. Chosen.
"""
TURN_NOTES = 4
"""The most quick notes in a turn; any more are a trill. Chosen."""
