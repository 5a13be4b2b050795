"""From timed notes to the chords, rests and bars of a written score."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import WHOLE_NOTE, ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import CHANNELS_PER_PORT, DRUM_CHANNEL, Event, KeyChange, Lyric, Note
from notewright.model.notation import BarLine
from notewright.model.playing import Channel
from notewright.model.score import Joining, Layout, Score, StaffGroup, Stage, Track
from notewright.model.sequencing import EndOfTrack
from notewright.options import Options
from notewright.transcription import snapping
from notewright.transcription.bars import BarGrid, cut_to, lay_out_bars
from notewright.transcription.grid import Beatline
from notewright.transcription.hands import are_two_hands, given_clefs, staves_of
from notewright.transcription.layers import share_among_layers
from notewright.transcription.losses import report_moves, report_unshown
from notewright.transcription.lyrics import lyrics_of_parts, syllables_at
from notewright.transcription.options import KEY, METER, PICKUP
from notewright.transcription.parts import TimedPart, find_parts
from notewright.transcription.signs import add_signs, credits, keys_for, opening_key
from notewright.transcription.spelling import spell, without_foreign_spelling
from notewright.transcription.staff import write_staff
from notewright.transforms.drums import with_drums_on_drum_channels


def transcribe(score: Score, options: Options, report: Report) -> Score:
    """A written score. One that is written already stays as it is."""
    if score.stage is Stage.WRITTEN:
        if flags := [option.flag for option in (METER, KEY, PICKUP) if options.is_set(option)]:
            message = f"this music is on a page already, and is left as it is by {', '.join(flags)}"
            report.warn("option-unused", message)
        return score
    score = with_drums_on_drum_channels(score)
    parts = find_parts(score)
    lyrics = lyrics_of_parts(score, parts)
    bars = _fit_to_bars(score, parts, options, report)
    _check_size(parts, bars, report)
    add_signs(score, parts, bars, report)
    report_unshown(score, report)

    changes = sorted(score.events(KeyChange), key=lambda change: change.time)
    if given := options[KEY]:
        changes = [KeyChange(ZERO, given)]
        for part in parts:
            events = tuple(e for e in part.track.events if not isinstance(e, KeyChange))
            part.track = replace(part.track, events=events)
    key = opening_key(parts, changes)
    if not changes:
        for part in parts:
            part.notes = without_foreign_spelling(part.notes, key)
    changes = list({bars.nearest_start(change.time): change for change in changes}.values())
    # Beyond this many, staves that each took the next free channel might run out of them.
    names_channels = 2 * len(parts) > CHANNELS_PER_PORT
    if two_hands := are_two_hands(parts):
        parts = [replace(part, is_one_hand=True) for part in parts]
    players = [
        list(_staves(part, keys_for(part, changes, key, bars), sung, bars, names_channels, report))
        for part, sung in zip(parts, lyrics, strict=True)
    ]
    if two_hands:
        [right], [left] = players
        players = [[right, replace(left, name="")]]
    tracks, group = _numbered(players)
    return Score(
        tuple(tracks),
        Stage.WRITTEN,
        credits(score),
        score.number,
        staves=group,
        diagnostics=score.diagnostics,
        layout=Layout.FREE,
    )


def _fit_to_bars(
    score: Score, parts: Sequence[TimedPart], options: Options, report: Report
) -> BarGrid:
    """Move each part's notes to where the page has them, and give the bars that they fill."""
    step = WHOLE_NOTE / options.grid if options.grid else None
    end = _end(parts)
    if score.stage is Stage.EXACT:
        end = max(
            [end, *(e.time for e in score.events(Event) if isinstance(e, BarLine | EndOfTrack))]
        )
    limits.LENGTH.check(end, report)
    bars = lay_out_bars(
        score, end + 2 * (step or 1), options, report
    )  # with room for notes that move
    beats = Beatline(bars)
    moves: list[tuple[Note, Note]] = []
    for part in parts:
        given = part.notes
        if step:
            notes = snapping.with_gaps_closed(given, step) if score.stage is Stage.PLAYED else given
            notes = snapping.keep_exact(snapping.snap_to_step(notes, step, bars.pickup), beats)
        elif score.stage is Stage.PLAYED and given:
            notes = snapping.snap_played(given, beats, strokes=part.is_percussion)
        else:
            notes = snapping.keep_exact(given, beats)
        if part.is_percussion and score.stage is Stage.PLAYED:
            notes = snapping.as_strokes(notes, beats)
            pairs = zip(given, notes, strict=True)
            given = [replace(old, length=new.time + new.length - old.time) for old, new in pairs]
        moves += zip(given, notes, strict=True)
        part.notes = sorted(notes, key=lambda note: note.time)
    report_moves(moves, report)
    return cut_to(bars, max(_end(parts), end if score.stage is Stage.EXACT and not step else ZERO))


def _end(parts: Sequence[TimedPart]) -> Beats:
    return max((note.time + note.length for part in parts for note in part.notes), default=ZERO)


def _check_size(parts: Sequence[TimedPart], bars: BarGrid, report: Report) -> None:
    """Every staff has every bar, and a long note has a head in each of its own."""
    limits.TRACKS.check(len(parts), report)
    notes = (note for part in parts for note in part.notes)
    heads = sum(1 + bars.index_at(n.time + n.length) - bars.index_at(n.time) for n in notes)
    limits.EVENTS.check(heads + len(parts) * len(bars.bars), report)


def _numbered(players: Sequence[Sequence[Track]]) -> tuple[list[Track], StaffGroup | None]:
    """The staves with their ids, and a brace for each player that has two."""
    tracks: list[Track] = []
    members: list[str | StaffGroup] = []
    for staves in players:
        ids = tuple(str(len(tracks) + number) for number in range(1, len(staves) + 1))
        members.append(StaffGroup(Joining.BRACE, ids, barred_through=True) if ids[1:] else ids[0])
        tracks += [replace(staff, id=id) for staff, id in zip(staves, ids, strict=True)]
    return tracks, StaffGroup(Joining.NONE, tuple(members)) if len(tracks) > len(players) else None


def _staves(
    part: TimedPart,
    keys: list[KeyChange],
    lyrics: list[Lyric],
    bars: BarGrid,
    names_channel: bool,
    report: Report,
) -> Iterator[Track]:
    clefs = [replace(clef, time=bars.nearest_start(clef.time)) for clef in given_clefs(part)]
    for number, notes in enumerate(staves_of(part)):
        signs: list[Event] = [*keys, *clefs]
        if part.is_percussion:
            signs.append(Channel(ZERO, DRUM_CHANNEL))
        elif names_channel:
            signs.append(Channel(ZERO, part.channel % CHANNELS_PER_PORT))
        signs += part.instruments
        layers = [spell(layer, keys) for layer in share_among_layers(notes, report)]
        if number == 0:
            syllables = syllables_at(lyrics, sorted({note.time for note in notes}))
            if lyrics and not syllables:
                report.warn_once(
                    "engraving-lyrics", "lyrics with no notes to go under are left out"
                )
            events = write_staff(layers, signs + part.signs, syllables, bars)
            yield Track(events, part.name, part.track.short_name)
        else:
            yield Track(write_staff(layers, signs, {}, bars))
