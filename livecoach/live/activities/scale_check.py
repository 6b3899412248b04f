"""The first-run check: the player plays the scale, which gives Low A and the beginnings of a profile."""

import re
from contextlib import suppress
from dataclasses import replace

from livecoach.diagnosis.feedback import JudgedEmbellishment
from livecoach.errors import StoreError
from livecoach.events import LabelledNote
from livecoach.live.events import Notice, ScaleProgress, Update
from livecoach.live.preferences import Preferences
from livecoach.live.runner import SessionRunner
from livecoach.models.profile import Profile
from livecoach.music import chanter
from livecoach.store import profiles
from livecoach.store.settings import DEFAULT_PLAYER

SHORTEST_NOTE_S, HELD_S = 0.15, 0.25
"""A note of the scale has ended after at least the first of these, or is still sounding after the second."""
PATIENCE = 60
"""After this many melody notes with no scale among them, the check ends and leaves the player to play."""
_ABOUT = "From the scale check"
_LONGEST_NAME = 60
_WHOLE = len(chanter.DEGREES)


class _Attempt:
    def __init__(self) -> None:
        self.pitches: list[int] = []
        self.embellishments: list[JudgedEmbellishment] = []
        self.notes = 0
        """How far up the scale the last few pitches go."""
        self._last_s = -1.0

    def take(self, update: Update) -> None:
        self.embellishments += [each for each in update.events if isinstance(each, JudgedEmbellishment)]
        notes = (each for each in update.events if isinstance(each, LabelledNote))
        long = [(note.onset_s, note.midi) for note in notes if note.duration_s > SHORTEST_NOTE_S]
        long += [(held.onset_s, held.midi) for held in update.held if update.now_s - held.onset_s > HELD_S]
        for onset_s, midi in sorted(long):
            if onset_s > self._last_s and self.notes < _WHOLE:
                self._last_s = onset_s
                self._hear(midi)

    def _hear(self, midi: int) -> None:
        if self.pitches[-1:] != [midi]:
            self.pitches.append(midi)
        tails = (self.pitches[-count:] for count in range(1, _WHOLE + 1))
        self.notes = max(len(tail) for tail in tails if _opens_the_scale(tail))


def _opens_the_scale(pitches: list[int]) -> bool:
    low_a = pitches[0] - chanter.SEMITONES[chanter.LG]
    return tuple(chanter.semitones_above_low_a(midi, low_a) for midi in pitches) == chanter.SEMITONES[: len(pitches)]


class ScaleCheck:
    def __init__(self, runner: SessionRunner, preferences: Preferences) -> None:
        self._runner, self._preferences = runner, preferences
        self._attempt: _Attempt | None = None

    def reset(self) -> None:
        self._attempt = None

    def begin(self) -> None:
        self._attempt = _Attempt()
        self._runner.announce(ScaleProgress(0))

    def end(self) -> None:
        """End the check. A player who skips it is not asked again."""
        self._attempt = None
        self._runner.announce(ScaleProgress(None))
        if self._preferences.player_is_new:
            self._preferences.keep_profile(self._runner.config.profile.name)

    def react(self, update: Update) -> None:
        if not (attempt := self._attempt):
            return
        before = attempt.notes
        attempt.take(update)
        if attempt.notes == _WHOLE:
            self._make_profile(attempt)
            self.end()
        elif len(attempt.pitches) > PATIENCE:
            self.end()
        elif attempt.notes != before:
            self._runner.announce(ScaleProgress(attempt.notes))

    def _make_profile(self, attempt: _Attempt) -> None:
        """Save a profile with the Low A that was played.

        A scale's slow notes say nothing about the lengths in tunes, so a fitted profile gains nothing else.
        """
        from livecoach.review import fitting

        config, low_a = self._runner.config, attempt.pitches[-_WHOLE:][chanter.LA]
        profile = self._profile_to_keep()
        tap_s = fitting.tap_length(attempt.embellishments)
        profile = replace(profile, low_a=low_a, tap_s=(profile.about == _ABOUT and tap_s) or profile.tap_s)
        self._runner.configure(replace(config, profile=profile, low_a=profile.low_a))
        try:
            profiles.save(profile)
        except StoreError as error:
            self._runner.announce(Notice(f"The profile was not saved. {error}", warning=True))
            return
        self._preferences.keep_profile(profile.name)
        self._runner.announce(Notice(f"Low A is MIDI note {profile.low_a}. Saved as the profile {profile.name}."))

    def _profile_to_keep(self) -> Profile:
        """Return the player's own profile if it is in force or waiting for them, or else a copy under a free name."""
        config, settings = self._runner.config, self._preferences.settings
        name = re.sub(r"[^\w '-]", "", settings.player).strip(" '-")[:_LONGEST_NAME] or DEFAULT_PLAYER
        names = [name, *(f"{name[: _LONGEST_NAME - 3]} {number}" for number in range(2, 100))]
        taken = {each.casefold(): path for each, path in profiles.paths().items()}
        in_force = config.profile.name.casefold()
        if self._preferences.player_is_new and in_force == config.instrument.default_profile:
            in_force = name.casefold()
        if in_force in taken and in_force in map(str.casefold, names):
            with suppress(StoreError):
                own = profiles.load(in_force)
                if own.instrument == config.instrument.name:
                    return replace(own, name=taken[in_force].stem)
        free = next((each for each in names if each.casefold() not in taken), names[-1])
        return replace(config.profile, name=free, about=_ABOUT)
