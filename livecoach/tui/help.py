"""The help page."""

from rich.console import Group
from rich.table import Table
from rich.text import Text

from livecoach.report.text.roll import legend

_KEYS = {
    "o": "Today's practice: a sitting planned from your history",
    "t": "Choose a tune to be followed in (f takes the one suggested)",
    "l": "Loop a phrase or some bars; three clean passes raise the tempo",
    "d": "Drill your own worst changes and embellishments",
    "p  e": "Hear the current phrase; listen and repeat, phrase by phrase",
    "w": "Wait mode: the tune waits for each right note",
    "m  + -": "Metronome on or off, faster, slower",
    "g": "The music stand: the tune in your browser, marked as you play",
    "Space": "Pause, and see a finding in full; n and b step through them",
    "← → ↑ ↓": "Scroll the roll, and zoom it",
    "c  i  v": "Play the scale, to set Low A; choose the input; watch the demo",
    "r  s": "Review sessions and progress, and drill from them; settings",
    "Esc  q": "Leave a drill; quit",
}
_table = Table.grid(padding=(0, 2))
for _key, _meaning in _KEYS.items():
    _table.add_row(Text(_key, "bold"), _meaning)

HELP = Group(_table, Text(), legend(), Text("A stray is a note that slipped in while fingers were changing."))
