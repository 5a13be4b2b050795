"""What piano music, songs and charts have: it is read, and it is written back."""

import subprocess
import sys

import pytest
from formats.musicxml.documents import (
    abc,
    backup,
    direction,
    document,
    notations,
    pitch,
    played,
    read,
    text_of,
    texts,
    values,
    written,
)

import notewright as nw
from notewright.model import Chord, Info, Mark, MeterChange, Tempo
from notewright.model.diagnostics import Report

PIANO = "<staves>2</staves>"
COMMON_TIME = "<time><beats>4</beats><beat-type>4</beat-type></time>"
GRACE = "<grace/>"
TABLATURE = "<clef><sign>TAB</sign></clef>"


def again(*bars, **keywords):
    """The MusicXML that we write for these bars, which must be read with no warning."""
    report = Report()
    score = read(document(*bars, **keywords), report)
    assert report.diagnostics == []
    return written(score)


def left_out(*bars, **keywords):
    report = Report()
    read(document(*bars, **keywords), report)
    return [warning.message for warning in report.diagnostics]


def slur(kind, number=1):
    return notations(f'<slur type="{kind}" number="{number}"/>')


def test_reading_does_not_load_music21():
    code = (
        "import sys, notewright as nw;"
        f"nw.dumps(nw.loads({document(pitch('C4'))!r}, 'musicxml'), 'midi');"
        "sys.exit('music21' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("bar", "named"),
    [
        (pitch("C4") + "<wobble><inner/></wobble>", "<wobble> (bar 2)"),
        (pitch("C4", more=notations("<technical><wobble/></technical>")), "<wobble> (bar 2)"),
        (pitch("C4", attributes='attack="3"'), "'attack' of <note> (bar 2)"),
        (pitch("C4", more="<notehead>wobbly</notehead>"), "<notehead> (bar 2)"),
        (pitch("C4") + '<sound pizzicato="yes"/>', "'pizzicato' of <sound> (bar 2)"),
        (pitch("C4", more=slur("start")), "slurs with one end (bar 2)"),
    ],
)
def test_whatever_is_not_understood_is_named_with_its_bar(bar, named):
    assert left_out(pitch("C4"), bar) == [f"left out: {named}"]


def test_layout_is_passed_over_in_silence():
    page = '<print new-page="yes"><system-layout><system-distance/></system-layout></print>'
    note = pitch("C4", attributes='default-x="12" color="#FF0000" print-object="yes"')
    assert left_out(page + note, heading="<defaults><scaling/></defaults>") == []


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ('parentheses="yes"', {"parentheses": "yes"}),
        ('cautionary="yes"', {"parentheses": "yes", "cautionary": "yes"}),
        ('cautionary="yes" parentheses="no"', {"parentheses": "no", "cautionary": "yes"}),
        ('editorial="yes" bracket="yes"', {"bracket": "yes", "editorial": "yes"}),
    ],
)
def test_an_accidental_keeps_its_brackets(given, expected):
    root = again(pitch("F4", more=f"<accidental {given}>natural</accidental>"))
    assert root.find(".//accidental").attrib == expected


@pytest.mark.parametrize("shape", ["x", "circle-x", "cross", "diamond", "slash", "none", "do"])
def test_a_head_keeps_its_shape(shape):
    root = again(pitch("C5", more=f'<notehead parentheses="yes">{shape}</notehead>'))
    assert (texts(root, "notehead"), values(root, "notehead", "parentheses")) == ([shape], ["yes"])


def test_cue_hidden_and_stemless_notes_stay_so():
    cue, hidden = pitch("C4", before="<cue/>"), pitch("D4", attributes='print-object="no"')
    first, second, third = again(cue + hidden + pitch("E4", more="<stem>none</stem>")).iter("note")
    assert first[0].tag == "cue"
    assert (second.get("print-object"), third.findtext("stem")) == ("no", "none")


def test_a_hidden_accidental_does_not_stand_for_a_later_note():
    root = again(pitch("F#4", attributes='print-object="no"') + pitch("F#4"))
    assert root.findall(".//note")[1].findtext("accidental") == "sharp"


def test_a_voice_crosses_staves_under_one_beam_and_slur():
    low = pitch("C3", 6, "<beam>begin</beam>" + slur("start"), staff=2)
    high = pitch("G4", 6, "<beam>end</beam>" + slur("stop")) + pitch("A4")
    notes = again(low + high, attributes=PIANO).findall(".//note[pitch]")
    assert [(n.findtext("voice"), n.findtext("staff"), n.findtext("beam")) for n in notes] == [
        ("1", "2", "begin"),
        ("1", "1", "end"),
        ("1", "1", None),
    ]
    assert [values(note, "slur", "type") for note in notes] == [["start"], ["stop"], []]


def test_a_chord_and_a_grace_cross_staves():
    bar = pitch("G3", before=GRACE, staff=2) + pitch("C3", staff=2) + pitch("E5", before="<chord/>")
    assert texts(again(bar, attributes=PIANO), "note[pitch]/staff") == ["2", "2", "1"]


def test_a_note_on_the_other_staff_reads_the_accidentals_of_that_staff():
    right = pitch("C5") + pitch("F4", staff=2) + pitch("C5")
    root = again(right + backup(36) + pitch("F#4", 36, voice=5, staff=2), attributes=PIANO)
    assert texts(root, "accidental") == ["natural", "sharp"]


def test_one_voice_number_on_both_staves_is_two_voices():
    root = again(pitch("C5") + backup(12) + pitch("C3", staff=2), attributes=PIANO)
    assert (texts(root, "voice"), texts(root, "staff")) == (["1", "5"], ["1", "2"])


def test_a_slur_into_the_other_hand_may_stop_before_it_starts_in_the_file():
    right = pitch("C5") + pitch("D5", more=slur("stop"))
    left = pitch("C3", more=slur("start"), voice=5, staff=2) + pitch("D3", voice=5, staff=2)
    notes = again(right + backup(24) + left, attributes=PIANO).iter("note")
    assert [values(note, "slur", "type") for note in notes] == [[], ["stop"], ["start"], []]


def test_slurs_that_overlap_keep_their_own_ends():
    ends = [("start", 1), ("start", 2), ("stop", 1), ("stop", 2)]
    root = again("".join(pitch("C4", more=slur(*end)) for end in ends))
    assert [(s.get("type"), int(s.get("number"))) for s in root.iter("slur")] == ends


def test_a_hairpin_starts_and_stops_within_a_note():
    start = direction('<wedge type="diminuendo"/>', "<offset>24</offset>")
    stop = direction('<wedge type="stop"/>', "<offset>-6</offset>")
    root = again(start + pitch("G4", 48) + stop)
    assert (texts(root, "divisions"), texts(root, "offset")) == (["2"], ["4", "7"])
    assert values(root, "wedge", "type") == ["diminuendo", "stop"]


def test_an_octave_line_keeps_its_notes_and_their_pitches():
    start, stop = (direction(f'<octave-shift type="{t}" size="15"/>') for t in ("down", "stop"))
    first, second = again(start + pitch("C7") + stop, pitch("C5")).iter("measure")
    assert [each.tag for each in first][1:] == ["direction", "note", "direction"]
    assert (values(first, "octave-shift", "size"), texts(first, "octave")) == (["15", "15"], ["7"])
    assert second.find("direction") is None


def test_two_notes_that_alternate_are_each_printed_as_long_as_both():
    ratio = "<actual-notes>2</actual-notes><normal-notes>1</normal-notes>"
    looks = f"<type>half</type><time-modification>{ratio}</time-modification>"
    signs = (f'<ornaments><tremolo type="{t}">3</tremolo></ornaments>' for t in ("start", "stop"))
    root = again("".join(pitch("C4", 12, looks + notations(sign)) for sign in signs))
    assert (texts(root, "type"), texts(root, "actual-notes")) == (["half"] * 2, ["2"] * 2)
    assert (values(root, "tremolo", "type"), root.find(".//tuplet")) == (["start", "stop"], None)


def test_a_tuplet_with_no_number_stays_so():
    ratio = "<actual-notes>3</actual-notes><normal-notes>2</normal-notes>"
    more = f"<type>eighth</type><time-modification>{ratio}</time-modification>"
    ends = ('<tuplet type="start" show-number="none"/>', "", '<tuplet type="stop"/>')
    root = again("".join(pitch("C4", 4, more + notations(end)) for end in ends))
    assert values(root, "tuplet[@type='start']", "show-number") == ["none"]


def test_each_head_of_a_chord_keeps_its_finger():
    fingers = [
        notations(f"<technical><fingering>{f}</fingering></technical>") for f in ("1", "4-5")
    ]
    root = again(pitch("C4", more=fingers[0]) + pitch("G4", more=fingers[1], before="<chord/>"))
    assert [texts(note, "fingering") for note in root.iter("note")] == [["1"], ["4-5"]]


def test_words_keep_their_styles_and_their_dashes():
    words = '<words font-style="italic">poco </words><words font-style="normal">rit.</words>'
    start, stop = (direction(f'<dashes type="{kind}"/>') for kind in ("start", "stop"))
    root = again(direction(words) + start + pitch("C4") + stop + pitch("D4"))
    assert values(root, "words", "font-style") == ["italic", "normal"]
    assert values(root, "dashes", "type") == ["start", "stop"]


def test_a_metronome_mark_may_differ_from_what_is_played():
    mark = "<metronome><beat-unit>half</beat-unit><per-minute>c. 60</per-minute></metronome>"
    root = again(direction(mark, '<sound tempo="112"/>') + pitch("C4"))
    assert (texts(root, "per-minute"), values(root, "sound", "tempo")) == (["c. 60"], ["112"])


def test_a_faster_tempo_prints_its_new_number():
    mark = "<metronome><beat-unit>half</beat-unit><per-minute>c. 60</per-minute></metronome>"
    score = nw.scale_tempo(read(document(direction(mark) + pitch("C4"))), 2)
    assert (texts(written(score), "per-minute"), next(score.events(Tempo)).bpm) == (["120"], 240)


def test_verses_with_names_each_get_a_line_and_a_chorus_the_first():
    def sung(*names):
        return "".join(f'<lyric number="{name}"><text>{name}</text></lyric>' for name in names)

    root = again(pitch("C4", more=sung("1", "1a", "2")), pitch("D4", more=sung("chorus")))
    assert [(each.get("number"), each.findtext("text")) for each in root.iter("lyric")] == [
        ("1", "1"),
        ("2", "1a"),
        ("3", "2"),
        ("1", "chorus"),
    ]


def test_each_credit_is_printed_once():
    heading = (
        "<movement-title>Night Piece (sketch)</movement-title><identification>"
        '<creator type="lyricist">Anon.</creator><creator type="poet">Anon.</creator>'
        "</identification>"
        "<credit><credit-type>title</credit-type><credit-words>Night Piece</credit-words></credit>"
    )
    assert texts(again(pitch("C4"), heading=heading), "credit-words") == ["Night Piece", "Anon."]
    info = read(document(pitch("C4"), heading=heading)).info
    assert Info("full title", "Night Piece (sketch)") in info


def test_an_ending_keeps_its_words():
    start = '<barline location="left"><ending number="1" type="start">to go on</ending></barline>'
    first = start + pitch("D4") + '<barline><repeat direction="backward"/></barline>'
    second = start.replace("1", "2").replace("to go on", "2.") + pitch("E4")
    root = again(pitch("C4"), first, second)
    assert texts(root, "ending[@type='start']") == ["to go on", None]


def test_a_bar_line_closes_one_section_and_another_opens_the_next():
    closing = "<barline><bar-style>light-heavy</bar-style></barline>"
    opening = '<barline location="left"><bar-style>heavy-light</bar-style></barline>'
    root = again(pitch("C4") + closing, opening + pitch("D4"))
    assert texts(root, "bar-style") == ["light-heavy", "heavy-light"]


def test_an_empty_bar_under_a_repeat_sign_gets_its_notes():
    style = "<attributes><measure-style><measure-repeat {}</measure-style></attributes>"
    start, stop = style.format('type="start">1</measure-repeat>'), style.format('type="stop"/>')
    root = again(pitch("C4"), start, stop + pitch("D4"))
    assert (texts(root, "step"), texts(root, "measure-repeat")) == (list("CCD"), ["1", None])


def test_rests_in_a_stretch_of_slashes_become_a_slash_on_each_beat():
    style = COMMON_TIME + '<measure-style><slash type="start"/></measure-style>'
    root = again('<note><rest measure="yes"/><duration>48</duration></note>', attributes=style)
    assert (texts(root, "notehead"), texts(root, "stem")) == (["slash"] * 4, ["none"] * 4)


def test_a_rest_of_several_bars_in_both_hands():
    rest = '<note><rest measure="yes"/><duration>48</duration><staff>{}</staff></note>'
    rests = rest.format(1) + backup(48) + rest.format(2)
    style = "<measure-style><multiple-rest>2</multiple-rest></measure-style>"
    root = again(rests, rests, pitch("C4", 48), attributes=COMMON_TIME + PIANO + style)
    assert (texts(root, "multiple-rest"), len(root.findall(".//measure"))) == (["2"], 3)


def two_parts(first, second, group=""):
    parts = "".join(
        f'<part id="{name}"><measure><attributes><divisions>12</divisions></attributes>{bar}'
        "</measure></part>"
        for name, bar in (("A", first), ("B", second))
    )
    listed = f'{group}<score-part id="A"/><score-part id="B"/>'
    return read(f"<score-partwise><part-list>{listed}</part-list>{parts}</score-partwise>")


def test_a_group_keeps_its_name():
    group = (
        '<part-group type="start"><group-name>Horns</group-name>'
        "<group-symbol>bracket</group-symbol></part-group>"
    )
    root = written(two_parts(pitch("C4"), pitch("E4"), group))
    assert (texts(root, "group-name"), texts(root, "group-symbol")) == (["Horns"], ["bracket"])


def test_a_part_that_is_stretched_to_another_s_bars_takes_that_meter():
    time = "<attributes><time><beats>{}</beats><beat-type>{}</beat-type></time></attributes>"
    score = two_parts(time.format(2, 4) + pitch("C4", 36), time.format(6, 8) + pitch("E4", 36))
    assert [str(change.meter) for change in score.events(MeterChange)] == ["6/8", "6/8"]


def test_the_mixer_and_unprinted_dynamics_come_back():
    listed = '<midi-instrument id="I"><volume>50.39</volume><pan>-45</pan></midi-instrument>'
    loud = pitch("D4", attributes='dynamics="120"')
    root = again('<sound dynamics="50"/>' + pitch("C4") + loud, listed=listed)
    assert [float(each) for each in texts(root, "volume") + texts(root, "pan")] == [50.39, -45]
    assert values(root, "sound", "dynamics") == ["50.00"]
    assert values(root, "note", "dynamics") == [None, "120.00"]


def test_a_staff_may_change_its_lines_and_keep_its_clef():
    lines = "<attributes><staff-details><staff-lines>{}</staff-lines></staff-details></attributes>"
    root = again(pitch("C4"), lines.format(1) + pitch("C4"), lines.format(5) + pitch("C4"))
    assert (texts(root, "staff-lines"), texts(root, "sign")) == (["1", "5"], ["G"])


def test_a_microtonal_key_comes_back():
    key = "<key><key-step>B</key-step><key-alter>-0.5</key-alter></key>"
    assert texts(again(pitch("C4"), attributes=key), "key/*") == ["B", "-0.5", "quarter-flat"]


def test_a_key_with_a_triple_sharp_can_be_written_as_abc():
    key = "<key><key-step>B</key-step><key-alter>3</key-alter></key>"
    assert "^3/1B" in nw.dumps(read(document(pitch("C4"), attributes=key)), "abc")


def fretted(name, string, fret):
    stop = f"<technical><string>{string}</string><fret>{fret}</fret></technical>"
    return pitch(name, more=notations(stop))


@pytest.mark.parametrize(
    ("semitones", "stop"), [(0, ["3", "0"]), (2, ["3", "2"]), (-1, ["4", "4"])]
)
def test_tablature_follows_a_transposition(semitones, stop):
    score = read(document(fretted("G3", 3, 0), attributes=TABLATURE))
    root = written(nw.transpose(score, semitones))
    assert (texts(root, "technical/*"), texts(root, "tuning-step")) == (stop, list("EADGBE"))


def test_a_slash_stays_on_its_line_in_any_key():
    score = read(document(pitch("B4", more="<notehead>slash</notehead>")))
    root = written(nw.transpose(score, 3))
    assert (texts(root, "pitch/*"), root.find(".//accidental")) == (["B", "4"], None)


def test_the_accidental_of_a_trill_follows_a_transposition():
    trill = "<ornaments><trill-mark/><accidental-mark>sharp</accidental-mark></ornaments>"
    score = read(document(pitch("E4", more=notations(trill))))
    assert texts(written(nw.transpose(score, -2)), "accidental-mark") == ["natural"]
    assert {key for _, key, _ in played(score, plain=False)} == {64, 66}


def test_graces_after_a_note_stay_with_it():
    after = pitch("D4", before='<grace steal-time-previous="20"/>')
    score = read(text_of(read(document(pitch("C4") + after + pitch("E4")))))
    first, _ = nw.engrave(score).parts[0].staves[0].measures[0].voices[0].notes
    assert [str(grace.heads[0].pitch) for grace in first.after_graces] == ["D4"]


def test_a_dynamic_stays_on_its_note_for_scripts():
    score = read(document(direction("<dynamics><p/></dynamics>") + pitch("C4")))
    assert next(score.events(Chord)).marks == (Mark.P,)


def test_music21_gets_the_lines_and_the_fingerings():
    theirs = nw.to_music21(abc("!<(!(!1!C D) !<)!E2|"))
    kinds = {type(each).__name__: len(each) for each in theirs.spannerBundle}
    assert kinds == {"Slur": 2, "Crescendo": 2}
    assert theirs["Note"][0].articulations[0].fingerNumber == 1
