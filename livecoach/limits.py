"""Sizes past which input is refused. All are far above real use; docs/formats.md lists them."""

SCORE_BYTES = 20_000_000
"""The largest score, as stored or once unzipped."""
TEXT_SCORE_BYTES = 4_000_000
"""The largest BWW or ABC file."""
XML_TAGS = 1_500_000
MIDI_EVENTS = 2_000_000
MIDI_BYTES = 20_000_000
JSON_BYTES = 20_000_000
SCORE_NOTES = 100_000
"""The most notes in one tune, as written or with repeats unfolded."""
SCORE_BARS = 50_000
"""The most bars in one tune, as written or with repeats unfolded."""
REPEAT_PASSES = 16
RECORDING_NOTES = 500_000
MESSAGES_PER_S = 5_000
"""The most messages a second from a live port.

Beyond this, everything but notes is dropped; at twice this, notes too.
"""
AUDIO_S = 12 * 3600
RENDER_S = 3600
"""The longest .wav file that `play` writes."""
CLOCK_S = 10**10
"""The furthest that a time may be, on either side of zero. Seconds since 1970 fit."""
FED_NOTE_S = 24 * 3600
"""The longest note that `Coach.feed` takes."""
BACKUP_BYTES = 2_000_000_000
"""The largest backup, once unzipped."""
BACKUP_ITEM_BYTES = 100_000_000
"""The largest session in a backup, once unzipped."""
SLOWEST_BPM, FASTEST_BPM = 20, 300
