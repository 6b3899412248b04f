"""The tuned numbers of the chanter recogniser.

The network is trained on features made with the numbers down to the end of "The room". After changing one of those,
train it again.
"""

import math

# Frames

HOP_S = 0.004
"""The time from one frame to the next. Chosen."""
WINDOW_CYCLES = 3.6
"""The short window's length, in cycles of Low A. Chosen."""
SHORT_WINDOW_RANGE_S = (0.012, 0.018)
"""The least and the most that the short window's length may be. Chosen."""
LONG_WINDOW_S = 0.032
"""The long window, which parts harmonics that the short one runs together. Chosen."""
PADDING = 1.2
"""The transform is at least this many times as long as the window. Chosen."""
TOP_HZ = 6600
"""The top of the band that is listened to. Chosen."""
BOTTOM_LOW_AS = 0.7
"""The bottom of the band that is listened to, as a multiple of Low A. Chosen."""
CHUNK_FRAMES = 192
"""The room and the drones are learned this often, however the sound is cut into blocks. Chosen."""
PARTS_OF_A_CHUNK = 6
"""In live sound, the tuning is looked at this many times in each chunk. Chosen."""
DELAY_FRAMES = 10
"""The network hears this many frames of sound, counted from the start of the moment that it labels. Chosen."""

# Views and sieves

RISE_FRAMES, LONG_RISE_FRAMES = 3, 5
"""A rise or a fall is measured from this long ago, through each window. Chosen."""
ENVELOPE_HZ = (100, 600, 1300, 2200, 3200, 4300, 5400, 6600)
"""Where the spectrum's broad shape is measured. Every view is divided by that shape. Chosen."""
ENVELOPE_FRAMES = (0, 5, 10, 15)
"""The envelope is the mean of the spectrum's broad shapes this many frames ago. Chosen."""
LEAST_ENVELOPE_SHARE = 0.02
"""This share of the envelope's mean is added throughout, so that an empty part of the band stays empty. Chosen."""
PEAK_FALL_PER_FRAME = 0.002
"""The loudest sound is forgotten at this rate, in the log of the level. Chosen."""
MOST_BELOW_PEAK = 6.0
"""All sound further than this below the peak, in the log of the level, counts alike. Chosen."""
MIDDLE_HZ = 330
"""Low A is given to the network in octaves from this. Chosen."""
BANDS_HZ = (900, 2700, 5000)
"""The middles of the parts of the band that have sieves of their own. Chosen."""
SIEVE_TUNINGS = (0.975, 1.0, 1.025)
"""A gracenote is over before the hole is fully open, so each note is also listened for flat and sharp. Chosen."""
LOW_HARMONICS = 6
"""The mistuned sieves fade out over about this many harmonics. Chosen."""
PEAK_WIDTH_CYCLES = 0.7
"""The standard deviation of a harmonic's peak, in cycles per window. Chosen."""
MISTUNING_SHARE = 0.003
"""A peak is widened by this share of its frequency. Chosen."""
CONTRAST_LOW_AS = 0.8
"""The width of the neighbourhood that a bin is set against, as a multiple of Low A. Chosen."""
RETUNE_SHARE = 0.0035
"""The sieves are made again when any pitch has moved by this much of itself. Chosen."""
ON_PEAK_HEIGHT, BETWEEN_PEAKS_HEIGHT = 0.5, 0.02
"""A note is heard where its comb, whose peaks are 1, is above the first height, and not below the second. Chosen."""

# The drones

SETTLED_FRAMES = 35
"""When a note has lasted this long, what lies between its peaks is taken for drones. Chosen."""
DRONE_RATE = 0.02
"""In each frame, the drones' estimate moves this share of the way to what is heard between the peaks. Chosen."""

# The room

HELD_FRAMES = 20
"""A note must last this long for its end to measure the room. Chosen."""
RING_AFTER_FRAMES = (9, 25)
"""When a note's ring is measured: as soon as the long window has left the note behind, and later. Chosen."""
OVER_DRONES = 4
"""The ring is measured only in bins that stood this many times higher than the drones. Chosen."""
LEAST_OWN_SHARE = 0.02
"""The bins in which the ring is measured must have held this share of the frame's power. Chosen."""
LEAST_RING_SHARE = 1e-4
"""A fainter ring is taken as this. Chosen."""
FIRST_RING_LOG_SHARES = (math.log(0.05), math.log(0.005))
"""The log share of a note expected to be left at each of RING_AFTER_FRAMES, until a room is measured. Chosen."""
RING_MEMORY_CHANGES = 30
"""The room is a running mean over about this many changes of note. Chosen."""
RING_DELAY_FRAMES = 4
"""Sound that is older than this can only be ring. Chosen."""
MOST_RING_SHARE = 0.8
"""No more of a held note than this is taken out. Chosen."""
DECAY_RANGE_S = (0.1, 2.0)
"""A room's decay time is taken to lie in this range. Chosen."""

# Finding the instrument

BACKLOG_S = 30.0
"""How much sound is kept, to be gone over once Low A is known. Chosen."""
BACKLOG_MARGIN_S = 1
"""This margin is added to BACKLOG_S in saying how far back a note may yet be announced. Chosen."""
LEAD_IN_S = 0.5
"""This much of the sound before the chanter's first phrase is gone over with it. Chosen."""
FLUSH_S = 0.2
"""This much silence is added at the end to bring out the last note. Chosen."""

# Silence

LEVEL_FRAMES = 8
"""A moment's level is that of the long window which ends just after it: this long before it is spoken of. Chosen."""
FAINT_SHARE = 0.035
"""Sound fainter than this share of the chanter's usual level is someone else's. Chosen."""
OVER_DRONES_SHARE, MOST_FAINT_SHARE = 0.15, 0.2
"""The limit for faint sound rises to the first share of the drones' level, but not past the second share of the
chanter's usual level. Chosen."""
DRONES_MARGIN = 1.5
"""A level counts only what stands above this many times the drones, since drones beat. Chosen."""
DRONE_SURVEY_S, DRONE_SURVEY_HOP_S, DRONE_SURVEY_FRAMES = 6.0, 0.025, 10
"""The drones are first found in this much of the playing, as the least of the means of so many frames. Chosen."""
LEVEL_QUANTILE = 0.9
"""The chanter's usual level is first taken as this quantile of the levels in the survey of the drones. Chosen."""
LEVEL_RATE = 0.3
"""The share of the way to a chunk's level that the usual level goes, if the chanter sounded throughout. Chosen."""
LEVEL_KEPT_SHARE = 0.97
"""This share of the usual level is left after a chunk that has any silence in it. Chosen."""

# From frames to notes. A frame counts by the chance that it is right.

SHORTEST_NOTE_FRAMES = 1.3
"""A note that follows another must last this long to count. Chosen."""
SHORTEST_FIRST_NOTE_FRAMES = 3.0
"""A note that follows silence must last this long to count. Chosen."""
LIKELY_CHANCE = 0.85
"""A note that follows silence must also have become this likely, since drones alone are rather like Low A. Chosen."""
UNLIKELY_OCTAVE_FRAMES = 20.0
"""A leap of an octave must reach LIKELY_CHANCE or last this long, since half the harmonics do not change. Chosen."""
SHORTEST_SILENCE_FRAMES = 11.0
"""Silence must last this long to end a note. Chosen."""
PLAIN_CHANCE = 0.97
"""A frame in which a note is likelier than this is plainly a chanter's. Chosen."""
OPENING_S, RESUMING_S = 0.35, 0.12
"""So much of a phrase must be plain for it to count: after a rest, and after a moment's break. Chosen."""
MOST_HELD_BACK = 100
"""At most this many starts and ends of notes are held back while a phrase is in doubt. Chosen."""
CERTAINTY_FRAMES = 2
"""A note's certainty is its mean chance in its best so many frames. Chosen."""
MOST_CERTAINTY = 0.99
"""The highest certainty of any note picked out of sound. Chosen."""
CERTAINTY_POWER = 3
"""The mean chance is raised to this power, since blips were far commoner in training than in playing. Chosen."""
BRIEF_S = 0.1
"""A shorter note is the less certain, the more doubt there has been of late. Chosen."""
PASSING_S, PASSING_CERTAINTY = 0.013, 0.7
"""A hole takes time to open. So a shorter note on the way from one pitch to another is no surer than this. Chosen."""

# Whether a crossing noise would be heard

NEAR_CHANGE_FRAMES = 5
"""Doubt is counted this far to each side of a change. Chosen."""
DOUBT_MEMORY_CHANGES = 50
"""Doubt is a running mean over about this many changes of note. Chosen."""
FIRST_DOUBT, FIRST_DOUBT_CHANGES = 0.04, 10
"""The doubt that is expected before anything is heard, and how many changes of note it counts as. Chosen."""
MOST_SILENCE_SHARE = 0.4
"""A chunk with more silence in it is not counted, since it may be talk or the drones striking in. Chosen."""
MASKED_DOUBT, CLEAR_DOUBT = 0.16, 0.12
"""Once doubt is over MASKED_DOUBT, crossing noises are not judged until it is under CLEAR_DOUBT.

Measured: at MASKED_DOUBT, a third of them are missed.
"""
TRIAL_MARGIN = 2.0
"""The sound is good enough once its changes have, between them, this much less doubt than MASKED_DOUBT each. Chosen."""
LONGEST_TRIAL_CHANGES = 100
"""The sound also passes its trial once this many changes have been heard without its being found wanting. Chosen."""
MOST_DOUBT = 0.4
"""A chunk's doubt is capped at this, so that one knock does not spoil a take. Chosen."""
ECHOING_RING_SHARE, ECHOING_DECAY_S = 0.2, 0.5
"""If the room's ring and decay time both exceed these, masking is blamed on the room and not on other sound. Chosen."""
