"""The beat tracker's tuned numbers. A *step* is the 2% between one of the rhythm model's tempos and the next."""

# The filter

STUMBLE = 2e-3
"""The chance, at each note, that the player loses their place in the beat. Chosen."""
STUMBLE_DENSITY_PER_S = 0.2
"""The density of a stumbled note's span, whatever its length. Chosen."""
NEW_TUNE = 1e-5
"""The chance, at each note, of a new style and tempo. Chosen."""
ON_BEAT_SHARE = 0.5
"""A note is on the beat if more than this share of the odds says so. Fitted."""
HELD_BEATS = 2.5
"""A longer note may be one that the player stopped on, to start again. Chosen."""
HELD_DENSITY_PER_S = 1.2 * STUMBLE
"""The player is taken to have stopped on a long note if the filter gave it less density than this. Chosen."""

# The tempo to count at

NEAR_STEPS = 4
"""Tempos within this of each other count as one. Chosen."""
FOLLOW_STEPS = 2
"""How far the counted tempo may slide at each note. Chosen."""
OCTAVE_SLACK_STEPS = 3
"""A change within this of a doubling or halving keeps the count. Chosen."""
SURE_SHARE = 0.75
"""We are sure of a tempo when it has this share of the odds, with its doubles and halves. Chosen."""
LOCKING_BEATS = 2
"""Until this many beats are counted, the likeliest tempo is simply taken. Chosen."""
ESTABLISHED_BEATS = 6
"""A tempo is established once this many beats are counted. Chosen."""
EARLY_SWITCH_ODDS = 4
"""Another tempo needs these odds to take over from one that is not yet established. Chosen."""
SWITCH_ODDS = 200
"""Another tempo needs these odds to take over from an established one. Chosen."""
PROBATION_BEATS = 10
"""A tempo that slides away within this many beats was a wrong first guess. Chosen."""

# Counting

REMEMBERED_BEATS = 8
"""How many counted beats are kept. Chosen."""
PREDICTING_BEATS = 3
"""This many of the latest counted beats say where the next is due. Chosen."""
LONGEST_GAP_BEATS = 9
"""After this long with no beat, the count begins afresh. Chosen."""
SHORTEST_GAP_BEATS = 0.5
"""A beat sooner than this after the last is passed over. Chosen."""
FRACTION_PENALTY_BEATS = 0.1
"""How much better a fraction of a beat must fit than a whole number of them. Chosen."""
TOLERANCE_BEATS = 0.07
"""A beat further from where it was due than this and TOLERANCE_S together is a miss. Chosen."""
TOLERANCE_S = 0.07
"""The part of the tolerance that is the same at any tempo. Chosen."""
MISSES_TO_SHIFT = 3
"""After this many misses in a row, the beat is taken to have shifted. Chosen."""
