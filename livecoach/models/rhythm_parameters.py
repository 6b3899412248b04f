"""The rhythm model's tuned numbers. "By beat" is live tracking; "by bar" is transcription, which sees whole bars."""

# Tempos

SLOWEST_BPM = 24
"""The first of the tempos told apart. Chosen."""
TEMPO_STEP = 1.02
"""Each tempo is this many times the one before. Chosen."""
TEMPO_COUNT = 96
"""This many tempos are told apart, which is enough to reach 157 beats a minute. Chosen."""
TEMPO_DRIFT_STEPS = 0.25
"""The deviation of the tempo from one note to the next. Chosen."""
USUAL_BPM = {"march": 80, "strathspey": 113, "reel": 76, "jig": 118, "hornpipe": 78, "air": 55}
"""The usual tempo of each kind of tune. Chosen."""
TEMPO_DEVIATION = 0.13
"""The deviation of log tempo above the usual tempo, or on either side of one that was set. Chosen."""
LEARNER_DEVIATION = 0.36
"""The deviation of log tempo below the usual tempo, where learners play. Chosen."""
ANY_TEMPO_ODDS = 1e-4
"""The odds of any tempo that is not much too fast, against the usual one. Chosen."""
MUCH_TOO_FAST = 0.3
"""A tempo is much too fast if its log is this far above that of the usual one. Chosen."""

# Counts from scores

LEAST_STYLE_SHARE = 0.008
"""A style needs this share of all the notes counted. Chosen."""
LEAST_EDGE_SHARE_BY_BEAT = 1.5e-3
"""An edge needs this share of its style's notes. Chosen."""
LEAST_EDGE_SHARE_BY_BAR = 5e-5
"""An edge needs only this share of its style's notes where each beat of the bar has edges of its own. Chosen."""
OWN_ACCENT_SHARE = 0.88
"""The share of a counted note that stays with the accent written. Chosen."""
ANY_ACCENT_SHARE = 0.03
"""The share of a counted note that goes to each of the four accents. Chosen."""

# How written lengths are played

QUICK_BEATS = 0.2
"""A note written shorter than this is hurried. Chosen."""
QUICK_SHARE = 0.92
"""A hurried note is played for this share of its written length. Chosen."""
DOTTED_BEATS = (0.375, 0.75)
"""The written lengths that pointing holds. Chosen."""
DOTTED_SHARE = 1.12
"""A pointed dotted note lasts this many times its written length. Chosen."""
CUT_BEATS = (0.125, 0.25)
"""The written lengths that pointing clips. Chosen."""
CUT_SHARE = 0.64
"""A pointed cut note lasts this share of its written length. Chosen."""
POINTED_BY_BAR = 0.3
"""The chance that a note is pointed. Chosen."""
POINTED_BY_BEAT = 0.12
"""The chance that a note is pointed, with only the beat to go by. More would let a reel pass for a jig. Chosen."""
JITTER_S = 0.012
"""The part of a span's deviation that is the same at any tempo. Chosen."""
JITTER_BEATS = 0.038
"""The part of a span's deviation that grows with the length of the beat. Chosen."""
JITTER_SHARE = 0.04
"""The part of a span's deviation that grows with the span's own length. Chosen."""
PEAK_DENSITY = 0.4
"""The density of spans peaks at this height when their deviation is 1, much as a normal density does. Chosen."""
LONGEST_SPAN_S = 30.0
"""A longer span is taken to be this long. Chosen."""
