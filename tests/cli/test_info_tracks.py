import csv
import json

from commands import run, save

SONG = """mtxt 1.0
meta global midi_type 0
meta global title Song
0 timesig 3/4
0 tempo 60
0 meta keysignature F major
0 voice flute ch=0
0 note Bb4 ch=0 dur=3
6 voice oboe ch=0
6 note D4 ch=0 dur=6
3 note C2 ch=9
7 meta marker =Chorus
"""


def song():
    run("convert - --from mtxt -o song.mid", input=SONG)
    return "song.mid"


def test_each_channel_of_a_track_has_a_row_and_so_has_each_marker():
    rows = [" ".join(row.split()) for row in run("info --tracks", song()).stdout.splitlines()]
    assert rows[2:] == [
        "",
        "track name channel instrument range notes bars",
        "0 - 0 Flute, Oboe D4-Bb4 2 1-4",
        "0 - 9 Drums C2 1 2",
        "",
        "bar beat time marker",
        "3 2 0:07 =Chorus",
    ]


def test_json_adds_to_what_is_known_of_the_piece():
    [piece] = json.loads(run("info --tracks --json", song()).stdout)
    assert piece.pop("markers") == [{"bar": 3, "beat": 2, "seconds": 7, "text": "=Chorus"}]
    assert piece.pop("tracks")[0] == {
        "track": 0,
        "name": "",
        "channel": 0,
        "instrument": "Flute, Oboe",
        "notes": 2,
        "lowest": "D4",
        "highest": "Bb4",
        "first_bar": 1,
        "last_bar": 4,
    }
    assert [piece] == json.loads(run("info --json song.mid").stdout)


def test_csv_is_one_table():
    rows = csv.DictReader(run("info --tracks --csv", song()).stdout.splitlines())
    assert [(row["kind"], row["name"], row["channel"], row["first_bar"]) for row in rows] == [
        ("track", "", "0", "1"),
        ("track", "", "9", "2"),
        ("marker", "'=Chorus", "", "3"),
    ]


def test_a_written_tune_has_the_bars_of_its_sheet_and_the_channels_of_its_midi():
    save("tune.abc", 'X:1\nP:ABA\nM:2/4\nL:1/4\nK:C\nP:A\nCD|EF|\nP:B\n"G"GA|]\n')
    [piece] = json.loads(run("info --tracks --json tune.abc").stdout)
    assert [(row["name"], row["channel"]) for row in piece["tracks"]] == [
        ("Melody", 0),
        ("Chords", 1),
        ("Chords", 2),
    ]
    assert (piece["tracks"][0]["notes"], piece["tracks"][0]["last_bar"]) == (10, 3)
    assert [(marker["text"], marker["bar"]) for marker in piece["markers"]] == [("A", 1), ("B", 3)]
