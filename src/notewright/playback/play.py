"""Play a score."""

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, MeterChange
from notewright.model.score import InfoKind, Score, Stage, Track
from notewright.playback import sequence
from notewright.playback.channels import share_out
from notewright.playback.conductor import conduct
from notewright.playback.lilt import is_hornpipe, sets_ratio, with_lilt
from notewright.playback.options import Playback
from notewright.playback.performer import Performer
from notewright.playback.route import Finish, Point, Span, route
from notewright.playback.survey import Survey, signs_of


def play(score: Score, choices: Playback, report: Report) -> Score:
    """A score of sounding notes. One that has them already keeps them."""
    if score.stage is Stage.WRITTEN:
        return _perform(score, choices, report)
    if choices.plain:
        score = replace(score, tracks=tuple(map(sequence.plainly, score.tracks)))
    if (program := choices.instrument) is not None:
        tracks = (sequence.on_instrument(track, program) for track in score.tracks)
        score = replace(score, tracks=tuple(tracks))
    return sequence.repeated(score, choices.times, report) if choices.times > 1 else score


def _perform(score: Score, choices: Playback, report: Report) -> Score:
    surveys = [_survey(score, track, choices) for track in score.tracks]
    spans = _spans(score, surveys, choices, report)
    channels = share_out([survey.others for survey in surveys], choices.is_accompanied)
    together = all(s.fermatas == surveys[0].fermatas and not s.has_layers for s in surveys)
    tracks: list[Track] = []
    cues: list[Event] = []
    holds = []
    for track, survey, own_channels in zip(score.tracks, surveys, channels, strict=True):
        performer = Performer(survey, own_channels, choices, report)
        performer.stretches_fermatas = together
        performer.perform(score.settings, spans)
        # Where voices disagree at one time, the first decides. It alone gives key and meter.
        own = (c for c in performer.cues if not (tracks and isinstance(c, KeyChange | MeterChange)))
        cues[:0] = own
        holds += performer.holds
        name = track.name or (
            "Melody" if len(surveys) == 1 else f"Voice {track.id or len(tracks) + 1}"
        )
        voice = Track(performer.voice(), name)
        if choices.instrument is not None:
            voice = sequence.on_instrument(voice, choices.instrument)
        tracks.append(voice)
        for role, events in performer.accompaniment():
            tracks.append(Track(events, role if len(surveys) == 1 else f"{name}: {role.lower()}"))
        limits.EVENTS.check(sum(len(track.events) for track in tracks), report)
    conductor = Track(conduct(cues, holds))
    return Score(
        (conductor, *tracks), Stage.PLAYED, score.info, score.number, diagnostics=score.diagnostics
    )


def _survey(score: Score, track: Track, choices: Playback) -> Survey:
    survey = Survey(track.events)
    hornpipe = is_hornpipe(score.texts(InfoKind.RHYTHM))
    ratios = tuple(filter(sets_ratio, score.settings))
    if choices.plain or not (hornpipe or ratios or any(map(sets_ratio, survey.others))):
        return survey
    return Survey(with_lilt(ratios + track.events, hornpipe))


def _spans(score: Score, surveys: list[Survey], choices: Playback, report: Report) -> list[Span]:
    end = max((survey.end for survey in surveys), default=ZERO)
    if choices.plain and not choices.repeats:
        spans = [Span(Point(ZERO), Point(end, Finish))]
    else:
        spans = route(signs_of(surveys), end, score.part_order, choices.repeats, report)
    size = 0
    for span in spans:
        size += sum(survey.size(span) + 1 for survey in surveys)
        limits.EVENTS.check(size * choices.times, report)
    length = sum((span.end.time - span.start.time for span in spans), ZERO)
    limits.LENGTH.check(length * choices.times, report)
    return spans * choices.times
