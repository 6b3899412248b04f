"""Name a key that is not in the score, as the score would name it."""

from livecoach.music.key import Key
from livecoach.music.note import STEPS, plain_name
from livecoach.music.tune import Bar

_WHITE_KEYS = frozenset(STEPS.values())


def spell_beside(midi: int, bar: Bar, key: Key | None) -> str:
    """A white key is a natural, whatever the theory: a learner who misses F sharp has played F, and not E sharp."""
    if bar.sharps is not None:
        key = Key(7 * bar.sharps % 12, minor=False)
    return key.spell(midi) if key and midi % 12 not in _WHITE_KEYS else plain_name(midi)
