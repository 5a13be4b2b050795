import io

import mido
import music21
import pytest
from commands import TUNE

import notewright as nw


def mido_file(name="Song", wait=96, **settings):
    messages = [
        mido.MetaMessage("track_name", name=name),
        mido.Message("note_on", note=60, velocity=90, time=wait),
        mido.Message("note_on", note=60, velocity=0, time=48),
    ]
    return mido.MidiFile(ticks_per_beat=96, tracks=[mido.MidiTrack(messages)], **settings)


def notes_of(score):
    return nw.note_array(score, plain=True)[["onset", "length", "pitch"]].tolist()


def test_a_mido_file_is_read_and_left_as_it_is():
    file = mido_file(type=0)
    file.tracks.append(mido.MidiTrack())
    assert notes_of(nw.from_mido(file)) == [(1, 0.5, 60)]
    assert (file.type, [len(track) for track in file.tracks]) == (0, [3, 0])
    assert notes_of(nw.from_mido(mido.MidiFile())) == []


@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
@pytest.mark.parametrize(
    ("name", "charset"), [("Café", "latin1"), ("Песня", "latin1"), ("Песня", "koi8-r")]
)
def test_its_text_is_kept(name, charset):
    assert nw.from_mido(mido_file(name, charset=charset)).title == name


def test_utf8_that_mido_took_for_latin1_is_put_right():
    data = nw.dumps(nw.loads(TUNE).with_title("Песня"), "midi")
    assert nw.from_mido(mido.MidiFile(file=io.BytesIO(data))).title == "Песня"


def test_a_file_that_mido_cannot_save_is_refused_and_mido_keeps_its_charset():
    with pytest.raises(nw.ReadError, match="time must be int"):
        nw.from_mido(mido_file(wait=0.5, charset="utf-8"))
    assert mido.MetaMessage("text", text="é").bytes()[-2:] == [1, 0xE9]


def test_a_bare_music21_stream_gets_no_made_up_title_and_is_left_as_it_is():
    stream = music21.stream.Stream()
    stream.append(music21.note.Note("F#4", quarterLength=5))
    stream.append(music21.chord.Chord("C4 E4", quarterLength=1 / 3))
    score = nw.from_music21(stream)
    assert notes_of(score) == [(0, 5, 66), (5, 1 / 3, 60), (5, 1 / 3, 64)]
    assert (score.info, len(stream)) == ((), 2)


def test_a_chorale_has_the_notes_that_music21_finds():
    chorale = music21.corpus.parse("bach/bwv66.6")
    theirs = [
        (n.offset, n.quarterLength, n.pitch.midi) for n in chorale.stripTies().flatten().notes
    ]
    assert sorted(notes_of(nw.from_music21(chorale))) == sorted(theirs)


def test_a_score_comes_back_from_music21():
    back = nw.from_music21(nw.to_music21(nw.loads(TUNE)))
    assert (back.title, notes_of(back)) == ("Up", notes_of(nw.loads(TUNE)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nw.from_mido("song.mid"), "takes a mido.MidiFile, not str"),
        (lambda: nw.from_music21(TUNE), "takes a music21 stream"),
        (lambda: nw.from_music21(music21.stream.Opus()), "each of the opus's scores"),
        (lambda: nw.loads(music21.stream.Score()), "from_music21"),
        (lambda: nw.write(mido_file(), "a.abc"), "from_mido"),
    ],
)
def test_a_wrong_argument_is_named(call, words):
    with pytest.raises(nw.UsageError, match=words):
        call()
