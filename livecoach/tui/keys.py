"""The practice screen's keys. `help.py` explains them."""

from textual.binding import Binding, BindingType

from livecoach.live import commands

COMMANDS: dict[str, commands.Command] = {
    "drill": commands.DrillFaults(),
    "play": commands.TogglePhrase(),
    "echo": commands.ToggleEcho(),
    "wait": commands.ToggleWait(),
    "metronome": commands.ToggleMetronome(),
    "faster": commands.FASTER,
    "slower": commands.SLOWER,
    "scale": commands.CheckScale(on=True),
}
"""The commands that a key sends as they are."""
BINDINGS: list[BindingType] = [
    Binding("o", "menu('plan')", "Today"),
    Binding("t", "menu('tune')", "Tune"),
    Binding("l", "menu('loop')", "Loop"),
    Binding("d", "send('drill')", "Drill"),
    Binding("p", "send('play')", "Play"),
    Binding("e", "send('echo')", show=False),
    Binding("m", "send('metronome')", "Click"),
    Binding("space", "pause", "Pause", show=False),
    Binding("r", "review", "Review"),
    Binding("s", "menu('settings')", "Settings"),
    Binding("question_mark", "help", "Help"),
    Binding("q", "app.quit", "Quit"),
    Binding("g", "stand", show=False),
    Binding("i", "menu('input')", show=False),
    Binding("v", "demo", show=False),
    Binding("y", "hearing(True)", show=False),
    Binding("n", "hearing(False)", show=False),
    Binding("n", "step(1)", show=False),
    Binding("b", "step(-1)", show=False),
    Binding("f", "follow", show=False),
    Binding("w", "send('wait')", show=False),
    Binding("c", "send('scale')", show=False),
    Binding("plus,equals_sign", "send('faster')", show=False),
    Binding("minus", "send('slower')", show=False),
    Binding("escape", "back", show=False),
]
