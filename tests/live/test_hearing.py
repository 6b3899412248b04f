"""What is played when the player asks to hear the passage in hand."""

from livecoach.live import commands
from livecoach.live.transport.playback import SoundOutput
from livecoach.melody.phrases import excerpt, phrases
from tests.ensemble import line
from tests.live.player import Player
from tests.support import from_abc

TUNE = from_abc("CDEF|GAFD|EGcB|A4|cdec|BGEA|FDB,D|C4|", "M:4/4\nL:1/4\nK:C")


def test_wait_mode_plays_the_phrase_that_it_is_waiting_in(monkeypatch):
    heard = []

    def play(_, messages, __):
        heard.append([each.data[1] for each in messages if each.data[0] >> 4 == 9 and each.data[2]])
        return True

    monkeypatch.setattr(SoundOutput, "play", play)
    first, second, *_ = ([note.midi for note in excerpt(TUNE, each).notes] for each in phrases(TUNE))
    with Player("keyboard", tune=TUNE) as player:
        player.send(commands.ToggleWait(), commands.TogglePhrase())
        player.play(line(first), rest_s=2.5)
        player.send(commands.TogglePhrase())
    assert heard == [first, second]
