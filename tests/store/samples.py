"""What `version-1/every-field` holds, as release 0104f07 was given it to store. No field is left at its default."""

import json
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.models.expression.pipes import PipeStyle
from livecoach.models.expression.style import Expression, KeyboardStyle
from livecoach.models.mixture import MelodyClass, Mixture
from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.music.instruments import KEYBOARD, MELODY
from livecoach.music.note import Message, Note
from livecoach.music.tune import Bar, Metre, Tune, Written
from livecoach.store import profiles
from livecoach.store.schemas import digest
from livecoach.store.sessions import Session
from livecoach.store.settings import Settings

VERSION_1 = Path(__file__).parent / "version-1"
EVERY_FIELD = VERSION_1 / "every-field"


def install(home):
    shutil.copytree(EVERY_FIELD, home)


SETTINGS = Settings(
    player="Mòrag", profiles={"Mòrag": "tutor", "Iain": "beginner"}, instrument="melody", port="Chanter", mic="Desk",
    output="Synth", thru=True, strictness="strict", placement="before", tune="Étude", bpm=84, latency_ms=35,
    theme="nord",
)  # fmt: skip

PROFILE = Profile(
    name="tutor",
    instrument="keyboard",
    about="Mòrag's tutor",
    mixture=Mixture(
        grace_weight=0.3125,
        scale_s=0.02751,
        melody=(
            MelodyClass(weight=0.43751, mean_s=0.21003, sigma_s=0.04007),
            MelodyClass(weight=0.24999, mean_s=0.62, sigma_s=0.09),
        ),
    ),
    low_a=58,
    tap_s=0.031,
    usual_s={"dbc": [0.03, 0.07, 0.04]},
    expression=Expression(
        pipes={"jig": PipeStyle(dot_ratio=2.5, parts_s={"gg": [0.028]}, early={"doubling": 0.25}, beat_s=0.6)},
        keyboard=KeyboardStyle(
            tempo={"": [0.5] + [0.0] * 15, "P": [0.25] * 16},
            timing={"": [0.0] * 16 + [-0.125]},
            articulation={"": [-0.75] + [0.0] * 15},
            loudness=[70.0, 8.0, *[1.5] * 9],
            stiffness=12.5,
        ),
    ),
)
PLAIN_PROFILE = Profile(
    name="plain",
    mixture=Mixture(grace_weight=0.5, scale_s=0.03, melody=(MelodyClass(weight=0.5, mean_s=0.3, sigma_s=0.1),)),
)

PRIORS = Priors(
    tunes=7,
    triples=Counter({(2, 7, 3, 1): 11, (0, 8, 4, 0): 1}),
    moves=Counter({(9, 1, "gg+dbc", 3): 12, (1, 3, "", 5): 2}),
    rhythms=Counter({("jig 6/8", 36, 12, 3): 13, ("jig 6/8", 0, 1, 0): 4}),
    intervals=Counter({(-13, 2, 1): 14, (5, 13, 0): 3}),
)

JIG = Tune(
    title="Port Mòraig", kind="6/8 Jig", composer="Trad.", bpm=112, order=(0, 1, 1),
    bars=(
        Bar(
            notes=(Written(midi=69, start=0, quarters=0.5),),
            quarters=0.5, metre=Metre(beats=6, unit=8), part=2, number=0,
        ),
        Bar(
            notes=(
                Written(midi=73, start=0.0, quarters=1.5, graces=(79, 73, 74), forms=("dbc",)),
                Written(midi=76, start=1.5, quarters=1.5, tied=True),
            ),
            quarters=3, metre=Metre(beats=6, unit=8), part=2, number=5,
        ),
    ),
)  # fmt: skip
"""Some of its lengths are whole numbers, as a drill's are, and the hash tells 3 from 3.0."""

STUDY = Tune(
    title="Étude", composer="A. Pupil", bpm=84.0, order=(0, 1, 0, 1),
    bars=(
        Bar(
            notes=(
                Written(
                    midi=48, start=0.0, quarters=3.0, id="n3", staff=2, voice="0.5", marks=("staccato",), dynamic="p"
                ),
                Written(
                    midi=72, start=0.0, quarters=1.5, graces=(74,), id="n1", voice="0.1", grace_ids=("g1",),
                    marks=("accent", "trill"), dynamic="p",
                ),
                Written(midi=76, start=1.5, quarters=1.5, tied=True, id="n2", voice="0.1", dynamic="p", swell=1.5),
            ),
            quarters=3.0, metre=Metre(beats=3, unit=4), part=1, number=1,
        ),
        Bar(
            notes=(Written(midi=76, start=0.0, quarters=3.0, id="n4", voice="0.1", marks=("fermata",), dynamic="f"),),
            quarters=3.0, metre=Metre(beats=3, unit=4), part=1, number=2,
        ),
    ),
)  # fmt: skip
"""Read from `study.musicxml`."""

FIGURES = {
    "played_s": 12.5,
    "wobble_s": 0.017,
    "changes": [[1, 3, 9, 2]],
    "movements": [["doubling on C", "dbc", 3, 5, 1, 0.875], ["birl", "brl", 1, 4, 2, 0]],
    "tunes": [["Port Mòraig", 8.5, 6, 3]],
}
DIGEST = digest.from_text(json.dumps(FIGURES))

PIPING = Session(
    id=1, started="2026-03-01T18:30:00+01:00", duration_s=12.5, notes=2, name="Sunday", player="Mòrag",
    instrument="pipes", source="Chanter",
)  # fmt: skip
PIANO = Session(
    id=2, started="2026-03-02T09:00:00-05:00", duration_s=2.25, notes=1, name="", player="Iain",
    instrument="keyboard", source="Piano",
)  # fmt: skip


def piping_entries(priors=PRIORS):
    """Priors are equal only to themselves, so a comparison passes in those that it read."""
    first = EngineConfig(
        profile=PLAIN_PROFILE, priors=priors, model="window", strictness="gentle", placement="on", low_a=70,
        tune=JIG, loop=True, bpm=96, grid_s=0.375, timed=False,
    )  # fmt: skip
    return [
        ConfigChange(0.0, first),
        Message(time_s=1.0, data=b"\x90\x46\x64"),
        Message(time_s=1.25, data=b"\x80\x46\x00"),
        ConfigChange(2.0, replace(first, strictness="strict", placement="before", bpm=100.5, timed=True)),
        Note(onset_s=3.5, duration_s=0.125, midi=73, velocity=41, certainty=0.625),
        ConfigChange(4.0, EngineConfig(profile=PLAIN_PROFILE, priors=profiles.shipped_priors(), instrument=MELODY)),
    ]


def piano_entries():
    return [
        ConfigChange(
            0.0, EngineConfig(profile=PROFILE, priors=profiles.shipped_priors(), instrument=KEYBOARD, tune=STUDY)
        ),
        Message(time_s=0.5, data=b"\xb0\x40\x7f"),
        Message(time_s=0.75, data=b"\x90\x48\x30"),
        Message(time_s=3.0, data=b"\x90\x48\x00"),
    ]
