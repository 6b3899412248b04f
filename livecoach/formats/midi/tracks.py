"""Write several players' notes as a MIDI file, with a track for each."""

import io
from collections.abc import Mapping, Sequence

from livecoach.music.note import PROGRAM_CHANGE, Note, to_messages

_TICKS_A_BEAT, _TICKS_A_SECOND = 5000, 10_000
"""Beats and seconds have these numbers of ticks at MIDI's default tempo."""


def write(parts: Mapping[str, Sequence[Note]], programs: Mapping[str, int]) -> bytes:
    """Each track has its player's name and a channel of its own."""
    import mido

    file = mido.MidiFile(type=1, ticks_per_beat=_TICKS_A_BEAT, charset="utf-8")
    for channel, (name, notes) in enumerate(parts.items()):
        track, last = file.add_track(name), 0
        track.append(mido.parse(bytes((PROGRAM_CHANGE + channel, programs[name]))))
        for time_s, data in to_messages(list(notes)):
            tick = max(last, round(time_s * _TICKS_A_SECOND))
            track.append(mido.parse(data).copy(channel=channel, time=tick - last))
            last = tick
    file.save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()
