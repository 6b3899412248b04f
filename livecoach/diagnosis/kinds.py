"""The table of all that can be said about the playing. A new kind of finding takes one row here, and one detector.

Rows that are alike in some columns share a partly filled row, and fill in the rest themselves.
"""

from enum import Enum, unique
from functools import partial

from livecoach.diagnosis.kind_spec import About, GradePart, Grouping, Hearing, KindSpec, Severity, Shape
from livecoach.music.passage import Drill

_RUN = "{notes} notes, varying by {spreads}"
_IN_STEP = "Hold the gracenote long, change notes while it sounds, then shorten it"

_fault = partial(KindSpec, severity=Severity.FAULT, metronome=False)
_of_fingers = partial(_fault, needs_score=False, drill=Drill.CHANGE)
_of_gracenotes = partial(_of_fingers, shape=Shape.RING, about=About.GRACENOTES)
_of_one_gracenote = partial(_of_gracenotes, part=GradePart.GRACENOTES, grouping=Grouping.KIND)
_of_an_embellishment = partial(
    _of_gracenotes,
    advice="The {topic}: {count} of {played} did not come off.",
    cure="Open it out",
    part=GradePart.EMBELLISHMENTS,
    grouping=Grouping.EMBELLISHMENT,
    hearing=Hearing.GRACENOTES,
)
_of_the_score = partial(_fault, needs_score=True, drill=Drill.PHRASE)
_of_reading = partial(_of_the_score, grouping=Grouping.CAUSE, about=About.NOTES, hearing=Hearing.MELODY)
_of_counting = partial(_of_the_score, part=GradePart.NOTES, grouping=Grouping.KIND, hearing=Hearing.GRACENOTES)
_not_as_written = partial(
    _of_the_score,
    advice="Your weakest phrase in {topic} is {phrase}, with {count} faults.",
    cure="Loop it slowly",
    part=GradePart.NOTES,
    grouping=Grouping.PHRASE,
)
_plain = partial(KindSpec, grouping=Grouping.KIND, hearing=Hearing.GRACENOTES)
_of_touch = partial(_plain, severity=Severity.FAULT, about=About.NOTES, needs_score=False, metronome=False)
_caution = partial(_plain, severity=Severity.CAUTION, advice="{latest}.", shape=Shape.BRACKET)
_habit = partial(_caution, part=GradePart.HABITS, about=About.NOTES)
_habit_in_a_tune = partial(_habit, needs_score=True)
_off_the_click = partial(_habit, needs_score=False, drill=Drill.STEADY, metronome=True)
_drift = partial(
    _off_the_click, detail="{short}", cure="Play it with the metronome", part=GradePart.TEMPO, about=About.PULSE
)
_no_fault = partial(_of_touch, detail="{short}", advice="", cure="", part=None, shape=None, drill=None)
_praise = partial(_no_fault, name="", banner="GOOD", severity=Severity.PRAISE)


@unique
class Kind(Enum):
    # Fingers
    CROSSING_NOISE = _of_fingers(
        name="crossing noises",
        banner="CROSSING",
        short="Crossing noise: {change_name}",
        detail="Crossing noise {where}: {sounded} for {length}.{fingers}{how_often}",
        advice="{topic}: a crossing noise in {count} of {played}.",
        cure="Play it slowly, lifting first",
        part=GradePart.CHANGES,
        grouping=Grouping.CHANGE,
        shape=Shape.CARET,
        about=About.NOTES,
        hearing=Hearing.BLIPS,
    )
    BLIP = _no_fault(
        name="blips", banner="", short="Blip: {change_name}", severity=Severity.FAINT, hearing=Hearing.BLIPS
    )
    LATE_GRACENOTE = _of_one_gracenote(
        name="late gracenotes",
        banner="GRACE LATE",
        short="Gracenote late: {topic}",
        detail="{short}. The {new} sounded for {length} before the {gracenote}: the fingers changed before it lifted.",
        advice="The gracenote came after its change of note {count} times, {most} from {topic}.",
        cure=_IN_STEP,
        hearing=Hearing.BLIPS,
    )
    EARLY_GRACENOTE = _of_one_gracenote(
        name="early gracenotes",
        banner="GRACE EARLY",
        short="Gracenote early: {topic}",
        detail="{short}. The {old} came back for {length} after the {gracenote}: it landed before the fingers changed.",
        advice="The gracenote came before its change of note {count} times, {most} from {topic}.",
        cure=_IN_STEP,
        hearing=Hearing.BLIPS,
    )
    HEAVY_GRACENOTE = _of_one_gracenote(
        name="heavy gracenotes",
        banner="HEAVY",
        short="Gracenote heavy: {title}",
        detail="Heavy {title}: {length}, against your usual {usual}",
        advice="A gracenote was far too big {count} times, {most} the {topic}.",
        cure="Aim for one small size throughout",
        hearing=Hearing.GRACENOTES,
    )

    # Embellishments
    NEAR_MISS = _of_an_embellishment(
        name="parts left out",
        banner="NEARLY",
        short="{part} missing: {title}",
        detail="{title}: the {part} didn't sound",
    )
    CRUSHED = _of_an_embellishment(
        name="crushed embellishments",
        banner="CRUSHED",
        short="Crushed: {title}",
        detail="Crushed {title}: {lengths} ms, where your gracenotes would make it {expected}",
    )
    UNEVEN_DOUBLING = _habit(
        name="uneven doublings",
        banner="UNEVEN",
        short="Out of proportion: {title}",
        detail="The {title} is out of proportion: {flaw}, at {lengths} ms",
        cure="Play it open and even, then close it",
        needs_score=False,
        drill=Drill.CHANGE,
        metronome=False,
    )

    # Time
    RUSHING = _drift(
        name="rushing",
        banner="RUSHING",
        short="Rushing: {size}",
        advice="You were rushing{how_often}.",
        shape=Shape.FASTER,
    )
    DRAGGING = _drift(
        name="dragging",
        banner="DRAGGING",
        short="Dragging: {size}",
        advice="You were dragging{how_often}.",
        shape=Shape.SLOWER,
    )
    AHEAD_OF_BEAT = _off_the_click(
        name="ahead of the beat",
        banner="AHEAD",
        short="Ahead of the click by {offset}",
        detail="You play {offset} ahead of the metronome, as a habit",
        cure="Play to the metronome, and aim late",
    )
    BEHIND_BEAT = _off_the_click(
        name="behind the beat",
        banner="BEHIND",
        short="Behind the click by {offset}",
        detail="You play {offset} behind the metronome, as a habit",
        cure="Tap your foot and play with it. If the click itself sounds late, set its latency",
    )
    HESITATION = _of_counting(
        name="hesitations",
        banner="HESITATED",
        short="Hesitation before the {before}",
        detail="{how} {wait} before the {before}",
        advice="You hesitated {count} times, {most} at {topic}.",
        cure="Loop that phrase slowly enough to go straight through",
        shape=Shape.PAUSE,
        about=About.PULSE,
    )
    WRONG_LENGTH = _of_counting(
        name="wrong lengths",
        banner="COUNT",
        short="{what} too {way}",
        detail="{which} got {played} at your tempo, where {written}",
        advice="A note or rest had the wrong length {count} times, {most} at {topic}.",
        cure="Count that bar aloud, then loop it with the metronome",
        shape=Shape.RING,
        about=About.NOTES,
    )
    HANDS_APART = _habit_in_a_tune(
        name="hands not together",
        banner="HANDS APART",
        short="Hands apart: the {late_hand} is {lag} late",
        detail="your hands are not together: the {late_hand} comes down {lag} after the {early_hand}, as a habit",
        cure="Play slowly, with both hands resting on their keys before they press",
        drill=Drill.PHRASE,
        metronome=False,
    )
    BEAT_LOST = _habit_in_a_tune(
        name="beat lost at an embellishment",
        banner="BEAT LOST",
        short="Beat lost at the {topic}: {late} late",
        detail="You usually lose the beat at the {topic}: it puts you {late} behind",
        cure="Loop it with the note before, slowly and in time",
        about=About.PULSE,
        drill=Drill.CHANGE,
        metronome=True,
    )
    ROUND = _habit_in_a_tune(
        name="round playing",
        banner="ROUND",
        short="Round: hold the dots, cut the cuts",
        detail="Your dots and cuts are evened out: {ratio:.1f} to 1, where 3 to 1 is written",
        cure="Exaggerate the dot",
        drill=Drill.DOTTED,
        metronome=False,
    )
    CLIPPED = _habit_in_a_tune(
        name="clipped long notes",
        banner="CLIPPED",
        short="Long notes clipped: {share:.0%} of their time",
        detail="You cut long notes short: they get {share:.0%} of their time",
        cure="Count each long note through",
        drill=Drill.LONG_NOTES,
        metronome=True,
    )

    # The score
    NOT_THE_TUNE = _habit_in_a_tune(
        name="another tune",
        banner="OTHER TUNE",
        short="Not this tune{perhaps}",
        detail="This does not fit {title}.{sounds_like} It is being coached without the score",
        cure="Choose the tune that you are playing, or none",
        part=None,
        drill=None,
        metronome=False,
    )
    WRONG_OCTAVE = _of_reading(
        name="the wrong octave",
        banner="OCTAVE",
        short="Playing {how}",
        detail="you are playing {how}.{why} The notes are judged as you meant them",
        advice="{latest}.",
        cure="Find middle C, and set your hands from there. Check any transpose or octave button",
        part=GradePart.HABITS,
        shape=Shape.CROSS,
    )
    KEY_SIGNATURE = _of_reading(
        name="slips against the key signature",
        banner="KEY",
        short="Key signature: {played} for {written}",
        detail="you keep playing {played} for {written}. The key signature has {signature}, in every octave",
        advice="You played {count} notes without the key signature, beginning with {topic}.",
        cure="Pencil in each one, play the scale of the key, then loop the phrase",
        part=GradePart.NOTES,
        shape=Shape.CROSS,
    )
    SKIPPED_BARS = _of_reading(
        name="skipped bars",
        banner="SKIPPED",
        short="Skipped {topic}",
        detail="you skipped {topic}, and went on from {resumed}",
        advice="You skipped {topic}.",
        cure="Loop the join slowly, with your eyes on the page",
        part=GradePart.HABITS,
        shape=Shape.GAP,
    )
    WRONG_NOTE = _not_as_written(
        name="wrong notes",
        banner="WRONG NOTE",
        short="Wrong note: {played} for {written}",
        detail="{played} for {written}",
        shape=Shape.CROSS,
        about=About.NOTES,
        hearing=Hearing.MELODY,
    )
    MISSED_NOTE = _not_as_written(
        name="missed notes",
        banner="MISSED",
        short="Left out: {written}",
        detail="the {written} {was} left out",
        shape=Shape.GAP,
        about=About.NOTES,
        hearing=Hearing.MELODY,
    )
    EXTRA_NOTE = _not_as_written(
        name="extra notes",
        banner="EXTRA NOTE",
        short="Extra note: {played}",
        detail="an extra {played}",
        shape=Shape.PLUS,
        about=About.NOTES,
        hearing=Hearing.GRACENOTES,
    )
    MISSED_ORNAMENT = _not_as_written(
        name="missed ornaments",
        banner="ORNAMENT",
        short="Left out: {written}",
        detail="the {written} {was} left out",
        shape=Shape.GAP,
        about=About.GRACENOTES,
        hearing=Hearing.BLIPS,
    )
    DIFFERENT_ORNAMENT = _not_as_written(
        name="other ornaments",
        banner="ORNAMENT",
        short="Not as written: {played}",
        detail="{played} {in_place_of}",
        shape=Shape.RING,
        about=About.GRACENOTES,
        hearing=Hearing.GRACENOTES,
    )

    # Touch
    BRUSHED_KEY = _of_touch(
        name="brushed keys",
        banner="BRUSHED",
        short="Brushed {played} on the way to {written}",
        detail="{short}",
        advice="A neighbouring key was brushed {count} times.",
        cure="Aim for the middle of each key",
        part=None,
        shape=Shape.RING,
        drill=Drill.SCALE,
    )
    RAGGED_CHORD = _of_touch(
        name="ragged chords",
        banner="RAGGED",
        short="Ragged chord: {last} late",
        detail="Ragged chord {chord}: the {last} came {late} late",
        advice="{count} chords were ragged.",
        cure="Bring the notes of each chord down together",
        part=None,
        shape=Shape.RING,
        drill=Drill.CHORDS,
    )
    UNEVEN_RUN = _of_touch(
        name="uneven runs",
        banner="UNEVEN",
        short="Uneven run of {notes} notes",
        detail=f"Uneven run: {_RUN}",
        advice="{count} runs were uneven.",
        cure="Practise them slowly",
        part=GradePart.RUNS,
        shape=Shape.WAVE,
        drill=Drill.SCALE,
    )

    # Praise
    CLEAN_CHANGES = _praise(short="{count} clean changes in a row")
    CLEAN_EMBELLISHMENTS = _praise(short="Good {title}: {count} in a row")
    EVEN_RUN = _praise(short="Even run of {notes} notes", detail=f"Even run: {_RUN}")

    def __init__(self, spec: KindSpec) -> None:
        self.spec = spec
        self.code = self.name.lower()
        """The kind's name in JSON and in the figures kept with a session."""
