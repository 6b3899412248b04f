"""The tuned numbers for linking notes into voices. A cost is a negative log probability; Z is cost times window."""

TIME_CONSTANT_S = 0.4
"""The window, by which a link's cost is multiplied, grows e-fold in this time. Chosen."""
LONGEST_LINK_S = 4
"""Notes further apart are never linked. Chosen."""
CANDIDATE_NOTES = 14
"""How many of the latest notes a new one may follow. Chosen."""
LINKED_NOTES = 256
"""How many of the latest notes keep their links: more than can be unsettled, with those before them. Chosen."""
MOST_Z = 200.0
"""A note with no better link starts a voice. Chosen."""
CUT_MARGIN_Z = 2.5
"""By how much a later note must beat a link to cut it. Chosen."""
LEAST_COST = 1.8
"""Taken as the least that any link costs, so that older notes soon need not be tried. Chosen."""

VELOCITY_SPREAD = 18
"""The standard deviation of the change in MIDI velocity along a voice. Chosen."""
MOST_LOUDNESS_COST = 3.0
"""A change in velocity costs at most this much, before LOUDNESS_WEIGHT is applied. Chosen."""
LOUDNESS_WEIGHT = 0.5
"""The weight of the cost of a change in velocity, where the interval's cost has a weight of 1. Chosen."""

STILL_HELD_COST = 0.4
"""The cost of following a note whose key is still down. Chosen."""
REST_COST_PER_S = 2
"""The cost of each second of silence between two notes. Chosen."""
MOST_REST_COST = 1.5
"""The silence between two notes costs at most this much. Chosen."""

STILL_SOUNDING_S = 0.1
"""A note let go this lately still counts in finding the top and bottom lines. Chosen."""
ROLE_KEPT = 0.7
"""The share of a voice's role that carries over to its next note. Chosen."""
ROLE_LEARNED = 0.3
"""The share of a note's role that comes from the note itself. Chosen."""
NO_ROLE_PROBABILITY = 0.6
"""The probability of a link in which either note is neither top nor bottom. Chosen."""
ROLE_SWING_PROBABILITY = 0.4
"""NO_ROLE_PROBABILITY rises by this when the roles are the same, and falls by it when they are opposite. Chosen."""
ROLE_WEIGHT = 0.5
"""The weight of the role's cost, where the interval's cost has a weight of 1. Chosen."""
