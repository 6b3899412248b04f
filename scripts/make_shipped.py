"""Make the simulated recordings and the profiles that ship. Run as `python -m scripts.make_shipped`."""

from dataclasses import replace

from livecoach import files
from livecoach.formats.midi import file as midi
from livecoach.library.tunes import starter_book
from livecoach.models.mixture import MelodyClass, Mixture
from livecoach.models.mixture_fit import fit
from livecoach.models.profile import InstrumentName, Profile
from livecoach.music.note import to_messages
from livecoach.store.home import write_document
from livecoach.store.schemas.profile import to_stored
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, Piper, notes_of, perform

TUNES = {tune.title: tune for _, tune in starter_book()}
CARELESS = replace(INTERMEDIATE, slips=0.09, stray_s=0.016, wrong_notes=0.015, missed_ornaments=0.02)
TAKES = {
    "march-with-mistakes": perform(TUNES["Practice March"], CARELESS, 72, ramp=0.16, seed=2, low_a=70),
    "expert-reel": perform(TUNES["Mrs MacLeod of Raasay"], replace(EXPERT, slips=0), 76, seed=1, low_a=58),
    "beginner-air": perform(TUNES["Amazing Grace"], replace(BEGINNER, slips=0.04), 60, seed=3),
}


def _paper(name: str, about: str, weight: float, scale_s: float, *melody: tuple[float, float, float]) -> Profile:
    mixture = Mixture(weight, scale_s, tuple(MelodyClass(*each) for each in melody))
    return Profile(name, mixture, about=about, tap_s=round(1.177 * scale_s, 4))  # the Rayleigh's median


def _keys(name: InstrumentName, about: str) -> Profile:
    """Set by judgement, not fitted: a pianist's gracenote is near 85 ms, and other notes are of every length."""
    melody = ((0.4, 0.13, 0.035), (0.3, 0.25, 0.08), (0.2, 0.5, 0.17), (0.07, 1.1, 0.38))
    return Profile(name, Mixture(0.03, 0.068, tuple(MelodyClass(*each) for each in melody)), name, about)


def _simulated(name: str, about: str, *pipers: Piper) -> Profile:
    lengths = [
        played.note.duration_s
        for seed, tune in enumerate(tune for tune in TUNES.values() if tune.genre)
        for piper in pipers
        for played in perform(tune, piper, 1.15 * (tune.bpm or 70) * piper.tempo_share, seed=seed)
    ]
    return Profile(name, fit(lengths, 4), about=about, tap_s=pipers[0].tap_s if len(pipers) == 1 else None)


def main() -> None:
    for name, take in TAKES.items():
        files.write_bytes(
            files.shipped("recordings") / f"simulated-{name}.mid", midi.write(to_messages(notes_of(take)))
        )
    for profile in (
        _simulated("default", "Any player: it learns your pace as you play", EXPERT, INTERMEDIATE),
        _simulated("beginner", "Slow, open gracenotes (fitted to a simulated player)", BEGINNER),
        _simulated("expert", "Tight gracenotes (fitted to a simulated player)", EXPERT),
        _keys("keyboard", "Any keyboard player"),
        _keys("melody", "Whistle, flute, clarinet or a wind controller"),
        _paper(
            "jig",
            "MacLean's Duncan the Gauger (his Table 1)",
            0.418,
            0.019,
            (0.5693, 0.139, 0.02),
            (0.0127, 0.427, 0.062),
        ),
        _paper(
            "reel",
            "MacLean's Colonel MacLeod (his Table 3)",
            0.396,
            0.025,
            (0.268, 0.104, 0.014),
            (0.269, 0.267, 0.028),
            (0.067, 0.377, 0.03),
        ),
    ):
        write_document(files.shipped("profiles") / f"{profile.name}.json", to_stored(profile))


if __name__ == "__main__":
    main()
