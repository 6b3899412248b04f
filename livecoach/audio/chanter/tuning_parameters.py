"""The tuned numbers for finding Low A and following each note's pitch. Tables run from Low G to High A."""

# The pitch of a frame

HOP_S = 0.032
"""The time from one frame to the next. Chosen."""
WINDOW_S = 0.056
"""A frame's length, in which gracenotes do not show. Chosen."""
PADDING = 1.2
"""The transform is at least this many times as long as the window. Chosen."""
BAND_HZ = (300, 4200)
"""Where harmonics are looked for. Chosen."""
CONTRAST_HZ = 250
"""The width of the neighbourhood that a bin is set against. Chosen."""
PEAK_WIDTH_HZ = 14
"""The standard deviation of a harmonic's peak. Chosen."""
MISTUNING_SHARE = 0.003
"""A peak is widened by this share of its frequency. Chosen."""
PITCH_RANGE_HZ = (165, 1260)
"""The pitches that are tried. Chosen."""
PITCH_STEP_CENTS = 8
"""The step from one pitch that is tried to the next. Chosen."""

# The drones and the room

STRETCH_FRAMES = 16
"""The drones are looked for in the mean of each stretch of this many frames. Chosen."""
DRONE_STRETCHES, FEWEST_DRONE_STRETCHES = 7, 3
"""The drones are found over this many of the latest stretches, once there are the second number. Chosen."""
DRONES_TAKEN = 1.2
"""The drones' faintest spectrum, multiplied by this, is taken from each frame. Chosen."""
AUDIBLE_DRONES_SHARE = 0.03
"""Drones fainter than this share of the loudest level may be a refrigerator, and say nothing of Low A. Chosen."""
DRONES_TOP_HZ = 2200
"""The drones' harmonics are looked for up to here. Chosen."""
RING_FRAMES, RING_SHARE = 3, 0.4
"""To remove the room's ring, the frame from this many frames ago is subtracted, scaled by this share. Chosen."""
LEAST_KEPT_SHARE = 0.1
"""This share of each bin is left in, however much is taken out. Chosen."""

# Whether the sound is a chanter's

LOUDEST_KEPT_SHARE = 0.995
"""This share of the loudest level is remembered from one frame to the next. Chosen."""
FAINT_SHARE = 0.1
"""A frame fainter than this share of the loudest level is silence. Chosen."""
QUIETEST_LEVEL = 1e-4
"""A frame fainter than this share of full scale is silence. Chosen."""
OVER_DRONES_RATIO = 0.4
"""A frame is silence if, without the drones, it is fainter than this share of their level. Chosen."""
PHRASE_GAP_S = 0.15
"""A longer silence ends a phrase. Chosen."""
BEEP_S = 0.4
"""A phrase no longer than this is a beep or a word. Chosen."""
MOST_UNSAID = 8
"""At most this many notes are kept back until it is plain that they are neither a beep nor speech. Chosen."""
CLEAR_FIT = 0.28
"""The cosine between a frame and its best comb above which it has a pitch. Chosen."""
STEADY_CENTS = 14
"""A held note stays this close to where it began. Chosen."""
HELD_FRAMES = 3
"""A pitch is held once it has been steady for this many frames. Chosen."""
STEADY_RATE = 0.04
"""How far each sounding frame moves the running share of frames that are steady. Chosen."""
LEAST_STEADY_SHARE = 0.3
"""The sound is not a chanter's if a smaller share of its frames is steady. Chosen."""

# The scale

LEAN_CENTS = (5.0, 0, 0, 0, 0, 0, 15, 38, 0)
"""How far each note commonly lies from the just scale. Chosen."""
LEEWAY_CENTS = (18, 11, 17, 17, 14, 12, 24, 28, 20)
"""The standard deviation of each note's pitch. Practice chanters stray furthest. Chosen."""
USE_WEIGHTS = (4, 15, 12, 12, 14, 18, 12, 6, 8)
"""How often each note is held, against the others. Chosen."""

# Finding Low A

LOW_A_RANGE_HZ = (195, 610)
"""The Low As that are tried. Chosen."""
LOW_A_STEP_CENTS = 4
"""The step from one Low A that is tried to the next. Chosen."""
USUAL_LOW_AS = (
    ((205, 246), 0.0),  # practice chanters, and smallpipes in A and B flat
    ((257, 266), -1.5),  # smallpipes in C
    ((288, 299), -1.0),  # and D
    ((433, 447), -0.5),  # border pipes in A
    ((447, 492), 0.0),  # and B flat, and the Highland pipes
    ((515, 532), -2.5),  # border pipes in C
    ((578, 597), -2.5),  # and D
)
"""The usual ranges of Low A in hertz, each with its log odds before anything is heard. Chosen."""
UNUSUAL_LOG_ODDS = -4.0
"""The log odds of a Low A outside the usual ranges. Chosen."""
KNOWN_LOG_ODDS = 2.0
"""The log odds of a Low A that has been heard before. Chosen."""
SAME_NOTE_CENTS = 40
"""Pitches closer than this are one note. Chosen."""
RECENT_NOTES = 40
"""How many held notes are remembered, to tell which have been heard already. Chosen."""
UNIT_LEEWAY_CENTS = 14
"""A note dead on its pitch, with this leeway, has its share of use as its likelihood. Chosen."""
MISTAKES = ((1200, 0.03), (1902, 0.03))
"""A note's second or third harmonic may be taken for it: so many cents higher, and this often. Chosen."""
TENOR_DRONE_SHARE = 0.03
"""How often the tenor drone, an octave under Low A, is taken for a note. Chosen."""
OFF_SCALE_LIKELIHOOD = 0.001
"""The likelihood of a note that is nowhere near the scale. Chosen."""
CHANCE_LIKELIHOOD = 0.015
"""A note that is likelier than this counts for a Low A, and one less likely against. Chosen."""
EVIDENCE_KEPT_SHARE = 0.96
"""This share of the evidence is left after each new note. Chosen."""
SURE_LOG_ODDS = 6.0
"""The lead over its rivals that a Low A must have to be certain. Chosen."""
RIVAL_CENTS = 70
"""A Low A's rivals are those further from it than this. Chosen."""
LEAST_EVIDENCE_LOG_ODDS = 4.5
"""The lead that a Low A must have over the notes' being no chanter's. Chosen."""
IMPATIENCE_LOG_ODDS = 0.25
"""Until a Low A is certain, each note takes this off the lead that it needs. Chosen."""
DRONES_LOG_ODDS = 12.0
"""The log odds added for a Low A that the drones would fit perfectly. Chosen."""
LAST_CHANCE_LOG_ODDS = 1.5
"""The least lead that will do, after many notes or when the sitting ends. Chosen."""

# Changing our mind

RECALLED_CENTS = 30
"""A first note this near to one of a known chanter's is taken to be that chanter's. Chosen."""
ON_SCALE_CENTS = 20
"""A note this near to the scale that is being followed is never held against it. Chosen."""
RECALLED_SUSPICION, LOST_SUSPICION = 4.0, 7.5
"""Suspicion is the evidence against a chanter.

A chanter that was found by one note begins with the first amount. Any chanter is given up above the second. Chosen.
"""

# A whole recording

FEWEST_PITCHES = 3
"""Held notes need this many different pitches to be a chanter's. Chosen."""
JUMP_LOG_ODDS = 14.0
"""The log odds against another instrument's being picked up. Chosen."""
LEAST_SURVEYED_LOG_ODDS = 3.0
"""With less evidence, a stretch of held notes is no chanter's. Chosen."""
SETTLING_NOTES, LONGEST_SETTLING_S = 12, 25.0
"""A chanter is taken up, and gone over from its beginning, after so many held notes or this long. Chosen."""
FORESEEN_NOTES = 100
"""A chanter's scale is tuned to this many of its held notes before the first is named. Chosen."""

# Following each note

HEARD_LEEWAY_CENTS = 15
"""The leeway of a note that has been heard, in deciding which note a pitch is. Chosen."""
REACH_LEEWAYS = 3.2
"""A pitch further than this from every note is ignored. Chosen."""
MEMORY_FRAMES = 16
"""A note's pitch is a running mean over about this many frames. Chosen."""
KNOWN_FRAMES = 8
"""Once a note has been heard for more frames than this, its drift is taken to be partly the whole chanter's. Chosen."""
DRIFT_RATE = 0.03
"""Low A then moves by this share of the note's error in each frame. Chosen."""
OFFSET_RANGE_CENTS = (-70, 110)
"""How far off the just scale a note may be followed. Chosen."""
