from formats.sequences import controls, heard, messages, pitches, warnings_of


def test_each_note_of_a_chord_has_its_own_cents():
    assert pitches("0 note C4\n0 note E4-14\n0 note G4+2", 0) == [60, 63.86, 67.02]


def test_a_melody_stays_on_its_channel_and_returns_to_pitch():
    text = "0 note C4+50\n1 note D4\n2 note E4-25"
    assert [heard(text, beat)[0][1:3] for beat in range(3)] == [(60.5, 0), (62, 0), (63.75, 0)]
    assert controls(text, 6) == [(0, 2)]


def test_borrowed_channels_are_unused_and_follow_the_program_and_controls():
    text = "0 voice violin\n0 note C4 dur=4\n1 note E4+30 dur=3\n2 cc volume 0.2\n9 note C2 ch=1"
    assert heard(text, 2) == [(60, 60, 0, 40, 25), (64, 64.3, 2, 40, 25)]


def test_a_channels_bend_adds_to_cents_and_widens_the_range():
    text = "0 note C4 dur=2\n0 note E4+50 dur=2\n1 cc pitch 2"
    assert (pitches(text, 0), pitches(text, 1)) == ([60, 64.5], [62, 66.5])


def test_one_note_of_a_chord_glides():
    text = "alias triad C4,E4,G4\n0 note triad dur=4\n0 cc E4 pitch 0\n"
    text += "2 cc E4 pitch 4 transition_time=2"
    assert [pitches(text, beat) for beat in (0, 1, 2)] == [[60, 64, 67], [60, 66, 67], [60, 68, 67]]


def test_one_notes_volume_is_its_own():
    text = "0 note C4\n0 note E4\n0 cc E4 volume 0.2\n2 note D4\n2 note F4+1"
    assert [note.volume for note in heard(text, 0) + heard(text, 2)] == [100, 25, 100, 100]


def test_one_notes_aftertouch_needs_no_channel():
    (touch,) = messages("0 note E4\n0 note C4\n0.5 cc E4 aftertouch 1", "polytouch")
    assert (touch.note, touch.value, touch.channel) == (64, 127, 0)


def test_tunings_add_to_cents_and_a_single_note_overrides_its_class():
    text = "0 tuning E4 0.0\n0 tuning E -14\n0 note E3+4\n0 note E4\n0 note E5\n0 note E2 ch=9\n"
    text += "1 reset tuning\n1 note E5"
    assert (pitches(text, 0), pitches(text, 1)) == ([40, 51.9, 64, 75.86], [76])


def test_a_note_that_rings_under_the_pedal_is_not_bent_for_the_next():
    text = "0 cc sustain 1\n0 note C4+20\n1 note D4-20\n2 cc sustain 0\n2 note E4"
    assert [m.channel for m in messages(text, "note_on")] == [0, 1, 0]


def test_running_out_of_channels_warns_and_keeps_the_notes_off_the_drums():
    text = "".join(f"0 note {name}{octave}+{octave}{n}\n" for n, name in enumerate("CDEFGAB")
                   for octave in (3, 4, 5))  # fmt: skip
    assert warnings_of(text) == ["microtone-channels"]
    assert len(heard(text, 0)) == 21
    assert {note.channel for note in heard(text, 0)} == set(range(16)) - {9}


def test_one_bent_note_moves_no_plain_note_off_its_channel():
    text = "0 cc pitch 0\n0 note C4+10 dur=1.1\n1 note D4\n3 note E4"
    assert [m.channel for m in messages(text, "note_on")] == [1, 0, 0]
    assert [m.pitch for m in messages(text, "pitchwheel") if m.channel == 0] == [0]


def test_cents_are_sent_again_after_a_system_reset():
    text = "0 note E4+50\n1 sysex F0 7E 7F 09 01 F7\n2 note E4+50"
    assert [m.pitch for m in messages(text, "pitchwheel")] == [2048, 2048]


def test_a_release_ends_the_note_with_its_cents():
    assert pitches("0 on C4+50\n0 on C4-50\n1 off C4-50\n4 off C4+50", 2) == [60.5]
