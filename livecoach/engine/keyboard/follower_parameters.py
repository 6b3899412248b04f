"""The tuned numbers of the keyboard follower. A cost is in negative log odds; a spread scales a Cauchy-like cost."""

# The beams

BEAM_STEPS, BEAM_WIDTH_COST = 8, 13.0
"""How many alignments are kept for the best account of the player's jumps, and how much dearer they may be. Chosen."""
RIVAL_STEPS, RIVAL_WIDTH_COST = 3, 8.0
"""How many alignments are kept for each rival account, and how much dearer than its best they may be. Chosen."""
RIVALS, RIVAL_COST = 4, 34.0
"""How many rivals are kept, and how far behind the best they may fall. Chosen."""
TELLING_UNPLAYED = 0xFF
"""Alignments at one place are the same if they agree on which of the last eight targets are unplayed. Chosen."""
CLOSE_RIVAL_COST = 7.0
"""An alignment within this of the best must agree with it before a note is settled early. Chosen."""
EASY_STEPS = 5
"""With no more alignments than this in all the beams, there is time to settle two notes. Chosen."""
REVISABLE_NOTES = 600
"""This many settled notes can still be corrected. More would keep the garbage collector busy. Chosen."""

# What a note may be

MISSED_COST = 3.5
"""The cost of a written note that is not played. Chosen."""
MISSED_IN_FIGURE_COST, FIGURE_MOMENTS = 2.0, 2
"""The cost of missing a key that the last FIGURE_MOMENTS also have: a repeated key often fails to speak. Chosen."""
MISSED_GRACE_COST, MISSED_OPTIONAL_COST = 3.2, 0.2
"""The costs of missing a gracenote, and of missing a cue or hidden note. Chosen."""
EXTRA_COST = 7.0
"""The cost of a note that is not in the score. Chosen."""
AGAIN_COST, AGAIN_AFTER_S = 5.5, 0.2
"""The cost of striking a key of the present moment again. Within AGAIN_AFTER_S, the key is merely extra. Chosen."""
SEMITONE_COST = 6.0
WRONG_COSTS = {1: SEMITONE_COST, 2: 7.5, 3: 8.5, 4: 8.5, 12: 8.5}
"""The cost of a note played in place of a written one, by the semitones between them. Chosen."""
WRONG_GRACE_COST = 2.0
"""A wrong gracenote costs this much more, so that a wrong key is sooner taken for a main note. Chosen."""
LAST_WRONG_REBATE_COST = 3.0
"""A wrong note costs this much less if the playing stops there, as no later note can show it was not extra. Chosen."""
FOUND_COST = 1.0
"""A note that is matched for less than this needs no other explanation. Chosen."""

# Ornaments

NEIGHBOUR_SEMITONES = 2
"""The furthest from its note that an ornament goes. Chosen."""
ORNAMENT_COST, FIGURE_COST = 1.7, 0.8
"""The costs of each note of a trill, mordent or turn, and of each note of a tremolo or glissando. Chosen."""
UNDER_TRILL_COST = 1.0
"""A note of a trill costs this much more if it is below the written note. Chosen."""
EARLY_ORNAMENT_COST = 0.5
"""A note of an ornament costs this much more if the ornamented note has not yet been reached. Chosen."""
UNSPELT_COST = 2.0
"""Where the file spells an ornament out, a note that is not one of those spelt costs this much more. Chosen."""
OUT_OF_TURN_COST = 2.0
"""The cost of a note that comes before its own gracenote, or of an ornament that passes over its own note. Chosen."""

# Notes that come late

IN_REACH_QUARTERS, IN_REACH_NOTES = 2.0, 20
"""An unplayed note may still turn up until the player has gone on by this many quarters or notes. Chosen."""
OVERTAKEN_COST = 1.0
"""The cost of a note that turns up after a later moment has been reached. Chosen."""
LATE_WEIGHT, LATE_SPREAD_S = 1.1, 0.07
"""The weight and spread of the cost of a note that comes after the first of its moment. Chosen."""
LOOSE_LATE_WEIGHT, LOOSE_LATE_SPREAD_S = 0.6, 0.3
"""The weight and spread of the cost of lateness, where anything is rolled or ornamented. Chosen."""

# Tempo. Stretch is the log of the time that a move took over the time that it should have.

USUAL_BPM = 80
"""The tempo first expected, if the score gives none. Chosen."""
STRETCH_SLACK_S = 0.03
"""This slack is added to both the time taken and the time expected, so that very short times say little. Chosen."""
STRETCH_SPREAD = 0.35
"""The spread of the cost of stretch. Chosen."""
DRAGGED_WEIGHT, RUSHED_WEIGHT = 0.5, 1.5
"""The weights of stretch for late and early notes. Rubato and hesitation make late ones far commoner. Chosen."""
LOOSE_WEIGHT = 0.7
"""The weight of stretch, late or early, for a move to or from a rolled or ornamented note. Chosen."""
MOST_STRETCH = 0.7
"""The tempo learns from no more stretch than this, either way. Chosen."""
LEAST_TRUST, TRUST_PER_S, MOST_TRUST = 0.08, 0.3, 0.5
"""Trust is the share of its stretch by which a move changes the tempo. It grows with the move's time. Chosen."""
LOOSE_TRUST_SHARE = 0.3
"""How much of the trust is left for a move to or from a loose note, or one that looks like a stop. Chosen."""
STOP_STRETCH = 1.2
"""A move with more stretch than this looks like a stop. Chosen."""

# Ways on through the score

WAYS_PER_PITCH = 3
"""A key is tried as each of this many of the next written notes at its pitch. Chosen."""
TURN_MOMENTS, MOST_TURNS = 3, 4
"""A repeat may be taken from up to TURN_MOMENTS before its sign. Each moment tries at most MOST_TURNS. Chosen."""
OTHER_TIME_COST = 1.0
"""The cost of going on as another time through a repeat does. Chosen."""
ROUND_AGAIN_COST = 3.0
"""The cost of going from the end straight to the top, when the piece is not looped. Chosen."""

# Looking for a jump

MATCHED_NOTES, REMEMBERED_NOTES = 24, 256
"""A new jump is looked for up to MATCHED_NOTES back, and an old one is revised up to REMEMBERED_NOTES back. Chosen."""
PAUSE_S, PAUSE_SHARE = 0.7, 1.3
"""A gap is a pause if it is longer than PAUSE_S plus PAUSE_SHARE times the written time. Chosen."""
ONE_CHORD_S = 0.3
"""Keys further apart than this are of different moments. Chosen."""
TROUBLE_COST = 4.0
"""When no account of a note is cheaper than this, the player may be elsewhere. Chosen."""
FEWEST_FITTING = 2
"""This many notes must fit a place for a jump there to be offered, unless they come straight after a pause. Chosen."""
FIT_COST = 0.3
"""What each note after a jump is expected to cost, if it fits. Chosen."""
OFFER_COST = 5.0
"""A jump is followed up if it would leave its account no further behind the best than this. Chosen."""
ASTRAY_COST = 1.5
"""Notes that cost more than this on average may be of a hand in the wrong place. Chosen."""
JUMPS_AT_ONCE, LANDINGS_EACH_WAY = 2, 2
"""How many jumps are followed up for one note, and how many places are priced on each side of the player. Chosen."""
SHIFT_NOTES, SHIFTS_AT_ONCE = 12, 6
"""Once the last SHIFT_NOTES have cost SHIFT_COST, each note tries SHIFTS_AT_ONCE other octaves and keys. Chosen."""

# The price of a jump

JUMP_COST, DISTANCE_WEIGHT = 8.0, 6.0
"""The cost of a jump in the midst of playing, and the weight of the log of the bars that it crosses. Chosen."""
JUMP_AFTER_PAUSE_COST, PAUSED_DISTANCE_WEIGHT = 5.0, 1.2
"""The cost of a jump after a pause, and the weight of its distance. Distance is free for a jump to the top. Chosen."""
START_WEIGHT = 0.5
"""The weight of the log of the bars between the top and where the playing begins. Chosen."""
HASTY_S, HASTY_JUMP_COST = 0.2, 8.0
"""A jump costs HASTY_JUMP_COST more if it leaves less than HASTY_S to move the hands. Chosen."""
FORWARD_COST = 2.0
"""A jump ahead costs this much more, since players mostly go back. Chosen."""
MID_BAR_COST = 2.0
"""A jump costs this much more if it lands within a bar. Chosen."""
LOOKALIKE_COST, LOOKALIKE_NOTES, ALIKE_COST = 18.0, 4, 6.0
"""A jump costs LOOKALIKE_COST more if it lands in a copy of where the player was.

The landing is a copy if its first LOOKALIKE_NOTES cost less than ALIKE_COST at the old place. Chosen.
"""
CHANGE_HANDS_COST, CHANGE_HANDS_IN_FLOW_COST = 3.0, 8.0
"""The added costs of taking up or dropping a hand, after a pause and without one. Chosen."""
SHIFT_COST, TRANSPOSED_COST, SHIFTED_HAND_COST = 18.0, 28.0, 1.0
"""The added costs of moving by octaves, of moving by any other interval, and of each hand that moves. Chosen."""
SHIFT_BACK_COST = 5.0
"""The added cost of moving the hands back to where the music is written. Chosen."""
