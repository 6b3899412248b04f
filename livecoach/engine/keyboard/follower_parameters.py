"""The tuned numbers of the keyboard follower. A cost is in negative log odds; a spread scales a Cauchy-like cost."""

# The beams

BEAM_STEPS, BEAM_WIDTH_COST = 8, 13.0
"""How many alignments are kept for the best account of the player's jumps, and how much dearer they may be. Chosen."""
RIVAL_STEPS, RIVAL_WIDTH_COST = 3, 8.0
"""The same for each rival account. Chosen."""
RIVALS, RIVAL_COST = 4, 34.0
"""How many rivals are kept, and how far behind the best they may fall. Chosen."""
TELLING_UNPLAYED = 0xFF
"""Alignments at one place are the same unless they differ in owing one of its last eight targets. Chosen."""
CLOSE_RIVAL_COST = 7.0
"""An alignment within this of the best must agree with it before a note is settled early. Chosen."""
EASY_STEPS = 5
"""With no more alignments than this in all, there is time to settle two notes. Chosen."""
REVISABLE_NOTES = 600
"""This many settled notes can still be corrected. More would keep the garbage collector busy. Chosen."""

# What a note may be

MISSED_COST = 3.5
"""Of a written note that is not played. Chosen."""
MISSED_IN_FIGURE_COST, FIGURE_MOMENTS = 2.0, 2
"""Of one whose key was also written within the last so many moments: a repeated key often fails to speak. Chosen."""
MISSED_GRACE_COST, MISSED_OPTIONAL_COST = 3.2, 0.2
"""Of a gracenote, and of a cue or hidden note. Chosen."""
EXTRA_COST = 7.0
"""Of a note that is not in the score. Chosen."""
AGAIN_COST, AGAIN_AFTER_S = 5.5, 0.2
"""Of striking a key of the present moment once more. Sooner than this after the moment, it is merely extra. Chosen."""
SEMITONE_COST = 6.0
WRONG_COSTS = {1: SEMITONE_COST, 2: 7.5, 3: 8.5, 4: 8.5, 12: 8.5}
"""Of a note played in place of a written one, by the semitones between them. Chosen."""
WRONG_GRACE_COST = 2.0
"""Added for a gracenote, so that a wrong note is sooner taken for a main note. Chosen."""
LAST_WRONG_REBATE_COST = 3.0
"""Taken off a wrong note that the playing stops at, since no later one can show that it was not extra. Chosen."""
FOUND_COST = 1.0
"""A note that is matched for less than this needs no other explanation. Chosen."""

# Ornaments

NEIGHBOUR_SEMITONES = 2
"""The furthest from its note that an ornament goes. Chosen."""
ORNAMENT_COST, FIGURE_COST = 1.7, 0.8
"""Of each note of a trill, mordent or turn; and of a tremolo or glissando. Chosen."""
UNDER_TRILL_COST = 1.0
"""Added for a note below the one that is trilled. Chosen."""
EARLY_ORNAMENT_COST = 0.5
"""Added when the ornamented note has not yet been reached. Chosen."""
UNSPELT_COST = 2.0
"""Added where the file spells the ornament out, for a note that is not one of those. Chosen."""
OUT_OF_TURN_COST = 2.0
"""Of a note that comes before one of its own gracenotes, or an ornament that passes over its own note. Chosen."""

# Notes that come late

OWED_QUARTERS, OWED_NOTES = 2.0, 20
"""How far the player may have gone on from a written note that then turns up. Chosen."""
OVERTAKEN_COST = 1.0
"""Of a note that turns up after a later moment has been reached. Chosen."""
LATE_WEIGHT, LATE_SPREAD_S = 1.1, 0.07
"""Of the cost of a note that comes after the first of its moment, and how late it may well be. Chosen."""
LOOSE_LATE_WEIGHT, LOOSE_LATE_SPREAD_S = 0.6, 0.3
"""The same where anything is rolled or ornamented. Chosen."""

# Tempo. Stretch is the log of the time that a move took over the time that it should have.

USUAL_BPM = 80
"""The tempo first expected, if the score gives none. Chosen."""
STRETCH_SLACK_S = 0.03
"""Added to both times, so that very short ones say little. Chosen."""
STRETCH_SPREAD = 0.35
"""How much stretch there may well be. Chosen."""
DRAGGED_WEIGHT, RUSHED_WEIGHT = 0.5, 1.5
"""Of the cost of stretch: rubato and hesitation make a note late far more often than early. Chosen."""
LOOSE_WEIGHT = 0.7
"""The same either way, for a move to or from a loose note. Chosen."""
MOST_STRETCH = 0.7
"""The most, either way, that the tempo learns from. Chosen."""
LEAST_TRUST, TRUST_PER_S, MOST_TRUST = 0.08, 0.3, 0.5
"""The share of its stretch by which a move changes the tempo grows with the time that it took. Chosen."""
LOOSE_TRUST_SHARE = 0.3
"""How much of the trust is left for a move to or from a loose note, or one that looks like a stop. Chosen."""
STOP_STRETCH = 1.2
"""The stretch from which it does. Chosen."""

# Ways on through the score

WAYS_PER_PITCH = 3
"""How many of the next written notes at its pitch a key is tried as. Chosen."""
TURN_MOMENTS, MOST_TURNS = 3, 4
"""How many moments before a repeat sign it may be taken from, and how many ways are tried there. Chosen."""
OTHER_TIME_COST = 1.0
"""Of going on as another time through a repeat does. Chosen."""
ROUND_AGAIN_COST = 3.0
"""Of going from the end straight to the top, when the piece is not looped. Chosen."""

# Looking for a jump

MATCHED_NOTES, REMEMBERED_NOTES = 24, 256
"""How far back a jump may turn out to have been, and how far back one may be thought better of. Chosen."""
PAUSE_S, PAUSE_SHARE = 0.7, 1.3
"""A gap is a pause if it is this much longer than this share of the written time. Chosen."""
ONE_CHORD_S = 0.3
"""Keys further apart than this are of different moments. Chosen."""
TROUBLE_COST = 4.0
"""When no account of a note is cheaper than this, the player may be elsewhere. Chosen."""
FEWEST_FITTING = 2
"""With no pause before them, this many notes must fit a place. Chosen."""
FIT_COST = 0.3
"""What each note after a jump is expected to cost, if it fits. Chosen."""
OFFER_COST = 5.0
"""A jump is followed up if it would leave its account no further behind the best than this. Chosen."""
ASTRAY_COST = 1.5
"""Notes that cost more than this on average may be of a hand in the wrong place. Chosen."""
JUMPS_AT_ONCE, LANDINGS_EACH_WAY = 2, 2
"""How many are followed up for one note, and how many places are priced on each side of the player. Chosen."""
SHIFT_NOTES, SHIFTS_AT_ONCE = 12, 6
"""Other octaves and keys are tried, a few for each note, when the last so many have cost SHIFT_COST. Chosen."""

# The price of a jump

JUMP_COST, DISTANCE_WEIGHT = 8.0, 6.0
"""Of one in the midst of playing, and of the log of the bars that it crosses. Chosen."""
JUMP_AFTER_PAUSE_COST, PAUSED_DISTANCE_WEIGHT = 5.0, 1.2
"""The same after a pause, when going to the top costs nothing for distance. Chosen."""
START_WEIGHT = 0.5
"""The same for where the playing begins. Chosen."""
HASTY_S, HASTY_JUMP_COST = 0.2, 8.0
"""Added for a jump that leaves less than this time to move the hands. Chosen."""
FORWARD_COST = 2.0
"""Added for jumping ahead: players mostly go back. Chosen."""
MID_BAR_COST = 2.0
"""Added for landing within a bar. Chosen."""
LOOKALIKE_COST, LOOKALIKE_NOTES, ALIKE_COST = 18.0, 4, 6.0
"""Added for landing in a copy of where the player was: so many notes fit both, costing less than this here. Chosen."""
CHANGE_HANDS_COST, CHANGE_HANDS_IN_FLOW_COST = 3.0, 8.0
"""Added for taking up or dropping a hand, after a pause and without one. Chosen."""
SHIFT_COST, TRANSPOSED_COST, SHIFTED_HAND_COST = 18.0, 28.0, 1.0
"""Added for moving by octaves, or by any other interval; and for each hand that moves. Chosen."""
SHIFT_BACK_COST = 5.0
"""Added for moving back to where it is written. Chosen."""
