"""Fixed-lag decoding of the sequence model: a beam of rival hypotheses about the notes not yet settled."""

import math
from functools import cache
from operator import attrgetter, itemgetter

from livecoach.engine.pipes import decoder_parameters as tuned
from livecoach.engine.pipes.expectation import Continuation, Expectation, is_out_of_step
from livecoach.engine.pipes.hypothesis import Hypothesis, Observation, OpenSpan
from livecoach.engine.pipes.lengths import GraceLengths, SpanLengths
from livecoach.engine.pipes.score_model import PlaceOdds
from livecoach.models.priors import START
from livecoach.models.profile import Profile
from livecoach.models.sequence import MELODY, OUT_OF_STEP, STRAY, Context, Prefix, SequenceModel, degrees_of, symbol
from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import Placement, Weight
from livecoach.music.note import Label

LABELS = dict.fromkeys(range(MELODY), Label.GRACE)
LABELS |= {MELODY: Label.MELODY, STRAY: Label.STRAY, OUT_OF_STEP: Label.STRAY}
"""The label that each role is given."""


@cache
def _early_parts(prefix: Prefix, target: int, placement: Placement) -> int:
    """How many of an embellishment's gracenotes take their time from the note before."""
    form = embellishments.recognise(degrees_of(prefix), target)
    return embellishments.parts_before_the_beat(form.family, len(prefix), placement) if form else 0


class Decoder:
    def __init__(self, model: SequenceModel, profile: Profile, placement: Placement, place: PlaceOdds | None) -> None:
        self._expectation, self._placement = Expectation(model), placement
        self._graces, self._spans = GraceLengths(profile), SpanLengths(profile)
        self._unsettled: list[Observation] = []
        self._unlearned: list[tuple[Observation, int]] = []
        """Settled notes and their roles. Settling is a busy time, so learning from them waits for the next note."""
        self.best = Hypothesis(0.0, self._graces.first_pace, place=place)
        self._beam = [self.best]
        self._settled = Hypothesis(0.0, 0.0)
        """The hypothesis that the settled notes lead to. Only its context, gracenotes and span are kept up."""

    @property
    def hypotheses(self) -> int:
        return len(self._beam)

    def push(self, observation: Observation) -> dict[Label, float]:
        """Take a note, and return the odds of each label for it."""
        self._catch_up()
        self._unsettled.append(observation)
        ranked = self._rank(self._successors(observation), observation.upcoming)
        top, self.best = ranked[0]
        odds = {Label.MELODY: 0.0, Label.GRACE: 0.0, Label.STRAY: 0.0}
        self._beam = []
        for outlook, hypothesis in ranked[: tuned.BEAM_SIZE]:
            if outlook > top - tuned.BEAM_WIDTH_NATS:
                odds[LABELS[hypothesis.roles[-1]]] += math.exp(outlook - top)
                hypothesis.score -= top
                self._beam.append(hypothesis)
        self._graces.advance(grace=self.best.roles[-1] < MELODY)
        return odds

    def agrees(self, count: int) -> bool:
        """Whether every hypothesis labels this many of the oldest unsettled notes alike."""
        roles = self.best.roles[:count]
        return len(roles) == count and all(hypothesis.roles[:count] == roles for hypothesis in self._beam)

    def settle(self, count: int) -> None:
        """Fix the best hypothesis about the oldest notes, and drop its rivals."""
        roles = self.best.roles[:count]
        self._beam = [hypothesis for hypothesis in self._beam if hypothesis.roles[:count] == roles]
        for hypothesis in self._beam:
            hypothesis.roles = hypothesis.roles[count:]
        self._unlearned += zip(self._unsettled, roles)
        del self._unsettled[:count]

    def follow(self, place: PlaceOdds | None) -> None:
        """Begin a new phrase, once everything is settled."""
        self._catch_up()
        self.best = Hypothesis(0.0, self.best.pace, place=place)
        self._beam = [self.best]
        self._settled = Hypothesis(0.0, 0.0)

    def doubt_pace(self) -> None:
        """Grow less sure of the pace, since after a stop the player may go on in open practice, or up to tempo."""
        self._graces.doubt_pace()

    def _successors(self, observation: Observation) -> list[Hypothesis]:
        """Carry the beam on by a note. Of hypotheses with the same future, keep the likeliest."""
        merged: dict[object, Hypothesis] = {}
        for hypothesis in self._beam:
            for each in self._extend(hypothesis, observation):
                future = each.context, each.script, each.roles[-1], each.foreshown, each.span and each.span.length_s
                if merged.setdefault(future, each).score < each.score:
                    merged[future] = each
        return list(merged.values())

    def _rank(self, successors: list[Hypothesis], upcoming: int) -> list[tuple[float, Hypothesis]]:
        """Pair successors with their outlooks, best first. Looking ahead is slow, so hopeless ones are left out."""
        leader = max(successors, key=attrgetter("score"))
        lead = self._outlook(leader, upcoming)
        hopeless = lead - tuned.BEAM_WIDTH_NATS - self._expectation.best_lookahead()
        ranked = [
            (lead if each is leader else self._outlook(each, upcoming), each)
            for each in successors
            if each.score > hopeless
        ]
        ranked.sort(key=itemgetter(0), reverse=True)
        return ranked

    def _outlook(self, successor: Hypothesis, upcoming: int) -> float:
        """Move a successor's place in the score past its melody note, and score it with the note that has begun."""
        if successor.place and successor.span and successor.roles[-1] == MELODY:
            successor.place = successor.place.after(successor.context.last, degrees_of(successor.span.embellishment))
        return successor.score + self._expectation.lookahead(successor, upcoming)

    def _extend(self, hypothesis: Hypothesis, observation: Observation) -> list[Hypothesis]:
        """One successor for each role that the note might have."""
        choices = self._expectation.choices(hypothesis, observation)
        unlikely = max(map(itemgetter(1), choices)) - tuned.UNLIKELY_ROLE_NATS
        has_room = len(hypothesis.context.prefix) < tuned.LONGEST_EMBELLISHMENT_NOTES
        successors = self._as_strays(hypothesis, observation) if observation.length_s < tuned.LONGEST_STRAY_S else []
        for choice in choices:
            role, prior, _ = choice
            if role == MELODY:
                successors.append(self._as_melody(hypothesis, observation, prior))
            elif has_room and prior > unlikely and (successor := self._as_grace(hypothesis, observation, choice)):
                successors.append(successor)
        return successors

    def _as_grace(self, hypothesis: Hypothesis, observation: Observation, choice: Continuation) -> Hypothesis | None:
        weight, prior, script = choice
        context = hypothesis.context
        prefix = (*context.prefix, symbol(observation.degree, weight))
        density, pace = self._graces.grace(prefix, weight, hypothesis.pace, observation.log_length)
        if weight == Weight.TAP and not context.prefix:
            heavy_share = tuned.HEAVY_SHARE_BY_SCRIPT if script and len(script) == 1 else tuned.HEAVY_SHARE
            if (heavy := self._graces.heavy(hypothesis.pace, observation.log_length, heavy_share)) > density:
                density, pace = heavy, hypothesis.pace
        if density <= tuned.UNLIKELY_LENGTH_NATS:
            return None
        return Hypothesis(
            hypothesis.score + prior + density,
            pace,
            (*hypothesis.roles, weight),
            Context(context.earlier, context.last, prefix),
            graces_s=(*hypothesis.graces_s, observation.length_s),
            span=hypothesis.span,
            place=hypothesis.place,
            script=script,
            foreshown=hypothesis.foreshown,
        )

    def _as_strays(self, hypothesis: Hypothesis, observation: Observation) -> list[Hypothesis]:
        context, pace, log_length = hypothesis.context, hypothesis.pace, observation.log_length
        odds = self._expectation.stray(context, observation) + self._graces.stray(pace, log_length)
        successors = [self._as_stray(hypothesis, observation, STRAY, odds)]
        if is_out_of_step(context, observation):
            odds = self._expectation.out_of_step() + self._graces.out_of_step(pace, log_length)
            successors.append(self._as_stray(hypothesis, observation, OUT_OF_STEP, odds))
        return successors

    def _as_stray(self, hypothesis: Hypothesis, observation: Observation, role: int, odds: float) -> Hypothesis:
        """A stray leaves the history untouched, and its time stays with the melody note before."""
        foreshows = role == OUT_OF_STEP and not hypothesis.context.prefix
        return Hypothesis(
            hypothesis.score + odds,
            hypothesis.pace,
            (*hypothesis.roles, role),
            hypothesis.context,
            graces_s=hypothesis.graces_s,
            span=hypothesis.span and hypothesis.span.lengthened(observation.length_s),
            place=hypothesis.place,
            script=hypothesis.script,
            foreshown=observation.degree if foreshows else hypothesis.foreshown,
        )

    def _as_melody(self, hypothesis: Hypothesis, observation: Observation, prior: float) -> Hypothesis:
        """A melody note closes one span, whose score is now put right, and opens another."""
        context, closing = hypothesis.context, hypothesis.span
        score = hypothesis.score + prior + self._graces.too_short_for_melody(hypothesis.pace, observation.log_length)
        if hypothesis.foreshown is not None and (hypothesis.foreshown != observation.degree or not context.prefix):
            score -= tuned.BROKEN_PROMISE_NATS
        closed_s, opened_s = self._span_lengths(hypothesis, observation)
        if closing:
            score += self._spans.density(closed_s, closing.previous_s, closing.own_s) - closing.scored
        scored = self._open_span_density(observation, opened_s, closed_s, hypothesis.pace)
        return Hypothesis(
            score + scored,
            hypothesis.pace,
            (*hypothesis.roles, MELODY),
            Context(context.last, observation.degree, ()),
            span=OpenSpan(opened_s, observation.length_s, closed_s, context.prefix, scored),
            place=hypothesis.place,
        )

    def _open_span_density(self, observation: Observation, span_s: float, previous_s: float, pace: float) -> float:
        if observation.upcoming == START:
            return tuned.LAST_NOTE_NATS + min(0.0, observation.log_length - tuned.SHORT_LAST_NOTE_LOG_S)
        density = self._spans.density(span_s, previous_s, observation.length_s)
        if observation.upcoming == chanter.LG:  # a throw or a grip may yet add to it
            for taps in tuned.BORROWED_TAPS:
                longer = self._spans.density(span_s + taps * math.exp(pace), previous_s, observation.length_s)
                density = max(density, longer - tuned.BORROWING_NATS)
        return density

    def _span_lengths(self, hypothesis: Hypothesis, observation: Observation) -> tuple[float, float]:
        """Share an embellishment's time between the span that a melody note closes and the one that it opens."""
        early_s = late_s = 0.0
        if graces_s := hypothesis.graces_s:
            early = _early_parts(hypothesis.context.prefix, observation.degree, self._placement)
            early_s, late_s = sum(graces_s[:early]), sum(graces_s[early:])
        closed_s = hypothesis.span.length_s + early_s if hypothesis.span else tuned.SPAN_BEFORE_PHRASE_S
        return closed_s, observation.length_s + late_s

    def _catch_up(self) -> None:
        for observation, role in self._unlearned:
            self._learn(observation, role)
        self._unlearned.clear()

    def _learn(self, observation: Observation, role: int) -> None:
        """Carry the settled hypothesis on by one note, and count what it shows."""
        settled, context = self._settled, self._settled.context
        self._expectation.learn(context, observation, role)
        if role >= STRAY:
            settled.span = settled.span and settled.span.lengthened(observation.length_s)
        elif role == MELODY:
            closed_s, opened_s = self._span_lengths(settled, observation)
            if settled.span:
                self._spans.learn(closed_s, settled.span.previous_s)
            settled.context, settled.graces_s = Context(context.last, observation.degree, ()), ()
            settled.span = OpenSpan(opened_s, observation.length_s, closed_s, context.prefix)
        else:
            prefix = (*context.prefix, symbol(observation.degree, role))
            self._graces.learn(prefix, role, self.best.pace, observation.log_length)
            settled.context = Context(context.earlier, context.last, prefix)
            settled.graces_s += (observation.length_s,)
