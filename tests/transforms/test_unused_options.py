"""An option that changes nothing says so, and one that is used does not."""

import pytest
from commands import ROOT, TUNE, save

import notewright as nw

SONG = ROOT / "fixtures/lullaby.mtxt"


def told(source, to, code="option-unused", **options):
    results = nw.convert(source, "out/", to=to, **options)
    assert all(result.ok for result in results)
    return [d.message for result in results for d in result.diagnostics if d.code == code]


@pytest.mark.parametrize("to", ["midi", "mtxt", "abc", "mish"])
@pytest.mark.parametrize("medley", [False, True])
def test_key_does_not_transpose_a_tune_and_says_what_does(to, medley):
    [message] = told(save("a.abc", TUNE), to, key="D", medley=medley)
    assert message.endswith("by --key; to transpose, use --to-key")


@pytest.mark.parametrize("option", [{"key": "D"}, {"meter": "6/8"}, {"pickup": 1}])
def test_what_is_said_of_timed_notes_does_not_change_their_sound(option):
    [message] = told(SONG, "midi", **option)
    assert f"--{next(iter(option))}" in message
    assert not told(SONG, "abc", **option)


@pytest.mark.parametrize(
    "options",
    [
        {"key": "Dm", "to_key": "E"},
        {"meter": "6/8", "bars": "1-2"},
        {"meter": "6/8", "tempo": 60},
        {"pickup": 1, "click": True},
        {"pickup": 1, "medley": True},
    ],
)
def test_it_is_used_to_count_and_to_transpose_them(options):
    assert not told(SONG, "midi", **options)


def test_only_pdf_has_paper():
    [message] = told(save("a.abc", TUNE), "lilypond", paper="letter", book_title="Friday")
    assert message == "lilypond is left as it is by --paper, --book-title; PDF would change"


def test_an_instrument_for_a_page_may_be_meant_as_a_part():
    [message] = told(save("a.abc", TUNE), "abc", instrument="clarinet")
    assert message.endswith("use --for")


def test_leaving_out_channel_10_does_not_leave_out_the_drums():
    [message] = told(SONG, "midi", "no-channels", exclude_channels=[10])
    assert message.endswith("the drums are 9")
    assert not told(SONG, "midi", "no-channels", exclude_channels=[9, 10])
    assert not told(save("a.abc", TUNE), "midi", "no-channels", exclude_channels=[10])


def test_a_flag_used_as_a_keyword_is_told_the_keyword():
    with pytest.raises(nw.UsageError, match="the nearest is repeats"):
        nw.dumps(nw.loads(TUNE), "midi", no_repeats=True)
