"""MIDI to MTXT to MIDI, on files built from raw messages."""

from collections import Counter

import pytest
from formats.sequences import END, smf, text_event, timed_lines, to_midi, to_mtxt
from hypothesis import given, settings
from hypothesis import strategies as st
from mido.midifiles.meta import encode_variable_int

from notewright.formats.midi.reader.container import unpack
from notewright.model.diagnostics import Report

SEVEN_BITS = st.integers(0, 127)
KEYS = st.sampled_from([0, 36, 60, 61, 127])  # few, so that notes overlap


def message(status, *values):
    channels = st.sampled_from([0, 0, 1, 9])
    return st.builds(lambda channel, *data: bytes([status + channel, *data]), channels, *values)


def sized(first, data):
    return data.map(lambda data: first + bytes(encode_variable_int(len(data))) + data)


def meta(meta_type, *values):
    return sized(bytes([0xFF, meta_type]), st.tuples(*values).map(bytes))


TEXTS = st.binary(max_size=8) | st.one_of(
    st.text(" /:\\\n\xa0é桜a=", max_size=8),
    st.sampled_from(["Composer: x", "Title: y", "@Tsong", "ch=1 x", "global"]),
).map(str.encode)
NOTES = message(0x90, KEYS, st.integers(1, 127)) | message(0x80, KEYS, SEVEN_BITS)
CONTROLS = st.one_of(
    message(0xB0, st.sampled_from([6, 38, 64, 65, 100, 101, 121]), st.sampled_from([0, 0, 12, 64])),
    message(0xB0, SEVEN_BITS, SEVEN_BITS),
    message(0xE0, SEVEN_BITS, SEVEN_BITS),
    message(0xA0, KEYS, SEVEN_BITS),
    message(0xC0, SEVEN_BITS),
    message(0xD0, SEVEN_BITS),
)
OTHERS = st.one_of(
    st.sampled_from([1, 1, 2, 3, 3, 4, 5, 6, 7, 8, 9, 0x0A, 0x60, 0x7F]).flatmap(
        lambda meta_type: sized(bytes([0xFF, meta_type]), TEXTS)
    ),
    meta(0x51, st.integers(0, 40), st.integers(1, 255), st.integers(0, 255)),
    meta(0x58, st.integers(0, 20), st.integers(0, 9), st.sampled_from([0, 24, 36]), st.just(8)),
    meta(0x59, st.integers(-7, 7).map(lambda fifths: fifths % 256), st.integers(0, 1)),
    meta(0x54, SEVEN_BITS, *[st.integers(0, 59)] * 4),
    meta(0x21, st.integers(0, 2)),
    meta(0x20, st.integers(0, 15)),
    meta(0x00, SEVEN_BITS, SEVEN_BITS),
    sized(b"\xf0", st.binary(max_size=5)),
    sized(b"\xf7", st.lists(SEVEN_BITS, max_size=3).map(bytes)),
    st.sampled_from([b"\xf8", b"\xf2\1\2"]),
)
WAITS = st.sampled_from([0, 0, 0, 1, 7, 160, 1000])
TRACKS = st.lists(st.tuples(WAITS, st.one_of(NOTES, NOTES, CONTROLS, OTHERS)), max_size=30)


@st.composite
def files(draw):
    tracks = [
        b"".join(bytes(encode_variable_int(wait)) + data for wait, data in events)
        + bytes(encode_variable_int(draw(WAITS)))
        + b"\xff\x2f\0"
        for events in draw(st.lists(TRACKS, min_size=1, max_size=4))
    ]
    division = draw(st.sampled_from([1, 24, 96, 100, 480, 1024, 32767, 0xE728, 0xE350]))
    return smf(
        *tracks, file_type=draw(st.integers(0 if len(tracks) == 1 else 1, 1)), division=division
    )


def sent(track):
    """The ticks and messages of a track that has no running status."""
    position = tick = 0

    def number():
        nonlocal position
        value, more = 0, True
        while more:
            value, more = value << 7 | track[position] & 127, track[position] > 127
            position += 1
        return value

    while position < len(track):
        tick += number()
        start, status = position, track[position]
        if status in (0xF0, 0xF7, 0xFF):
            position += 2 if status == 0xFF else 1
            size = number()
        else:
            size = 1 if status == 0xF8 else 2 if 0xC0 <= status < 0xE0 else 3
        position += size
        yield tick, track[start:position]


def content(data):
    """The header, and each track's messages. Only releases and headings may change places."""
    tracks = [list(sent(track)) for track in unpack(data, Report()).tracks]
    return data[:14], [
        (Counter(track), [(t, m) for t, m in track if m[0] >> 4 != 8 and (t or m[0] != 0xFF)])
        for track in tracks
    ]


@settings(max_examples=200)
@given(files())
def test_a_file_comes_back_whole_and_a_second_trip_gives_the_same_text(data):
    text = to_mtxt(data)
    back = to_midi(text)
    assert content(back) == content(data)
    assert to_mtxt(back) == text
    assert to_midi(data) == back


@given(files(), st.sampled_from(["apply_directives", "extract_directives", "indent"]))
def test_layouts_give_the_same_file(data, option):
    assert to_midi(to_mtxt(data, **{option: True})) == to_midi(data)


def test_every_value_of_every_scale_comes_back():
    levels = "".join(f"00 B0{c:02X}{v:02X}" for c in (7, 10, 64, 76) for v in range(128))
    bends = "".join(f"00 E0{p % 128:02X}{p // 128:02X}" for p in (*range(0, 16384, 37), 16383))
    data = smf(levels + bends + END)
    assert to_midi(to_mtxt(data)) == data


@pytest.mark.parametrize(
    "before_the_release",
    ["B0407F", "903C40", "FF210101 00 FF210100"],
    ids=["pedal", "the same key", "port"],
)
def test_a_release_keeps_its_place_where_that_is_heard(before_the_release):
    data = smf(f"00 903C40 10 {before_the_release} 00 803C00" + END)
    assert to_midi(to_mtxt(data)) == data


def test_a_slur_in_mono_mode_keeps_its_overlap():
    data = smf("00 B07E01 00 903C40 10 903E40 00 803C00 10 803E00" + END)
    assert to_midi(to_mtxt(data)) == data


def test_a_release_whose_place_is_not_heard_is_part_of_a_note_line():
    data = smf("00 903C40 10 903E40 00 B00740 00 803C00 10 803E00" + END)
    assert [line.split()[1] for line in timed_lines(data)[:3]] == ["note", "note", "cc"]


def test_text_survives_a_reader_that_squeezes_blanks():
    data = smf(text_event(5, b" a  b // c:// \xff\t") + END)
    squeezed = "\n".join(" ".join(line.split()) for line in to_mtxt(data).splitlines())
    assert to_midi(squeezed) == data


def test_an_edit_changes_nothing_else():
    first, second = "00 903C40 10 803C20 00 903E40 10 803E21", "00 902440 30 802400"
    text = to_mtxt(smf(first + END, second + END, division=192))
    expected = smf(first.replace("3E", "40") + END, second + END, division=192)
    assert to_midi(text.replace("note D4", "note E4")) == expected
