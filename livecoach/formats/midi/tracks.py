"""Write several players' notes as a MIDI file, with a track for each."""

import io
from collections.abc import Mapping, Sequence

from livecoach.formats.midi.file import TICKS_A_BEAT, timed
from livecoach.music.note import PROGRAM_CHANGE, Note, to_messages


def write(parts: Mapping[str, Sequence[Note]], programs: Mapping[str, int]) -> bytes:
    """Each track has its player's name and a channel of its own."""
    import mido

    file = mido.MidiFile(type=1, ticks_per_beat=TICKS_A_BEAT, charset="utf-8")
    for channel, (name, notes) in enumerate(parts.items()):
        track = file.add_track(name)
        track.append(mido.parse(bytes((PROGRAM_CHANGE + channel, programs[name]))))
        track.extend(timed(to_messages(list(notes)), channel=channel))
    file.save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()
