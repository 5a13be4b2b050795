import csv
import json

import pytest
from commands import BOOK, run, save

CREDITED = BOOK.replace("T:Down", "T:Down\nC:Trad.\nR:waltz")


def test_composer_and_rhythm_are_shown_where_there_are_any():
    assert run("info -", input=CREDITED).stdout.splitlines() == [
        "number  title  composer  rhythm  key      meter  voices  notes  time",
        "     1  Up     -         -       C major  4/4         1      4  0:02",
        "     7  Down   Trad.     waltz   G major  3/4         1      3  0:02",
    ]


def test_json_and_csv_have_the_same_fields():
    save("book.abc", CREDITED)
    row = {"file": "book.abc", "format": "abc", "number": 7, "title": "Down", "key": "G major"}
    row |= {"meter": "3/4", "voices": 1, "notes": 3, "seconds": 1.5}
    row |= {"rhythm": "waltz", "composer": "Trad."}
    assert json.loads(run("info book.abc --json").stdout)[1].items() >= row.items()
    first, second = csv.DictReader(run("info book.abc --csv").stdout.splitlines())
    assert second.items() >= {(name, str(value)) for name, value in row.items()}
    assert first["composer"] == ""
    assert run("info book.abc --csv --json").returncode == 2


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_text_becomes_a_formula(separator):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", "\\u0020=1", "\\u0009=1", "\\u000d=1", "\uff1d1"]
    texts += ["a;=1", 'a;"=1', 'a",=1', "a\\u000a=1", "a\\u0009=1"]
    save("=a.abc", "\n".join(f"X:1\nT:{t}\nC:{t}\nR:{t}\nK:C\nC|\n" for t in texts))
    rows = list(csv.reader(run("info =a.abc --csv").stdout.splitlines(), delimiter=separator))
    assert len(rows) == len(texts) + 1
    assert [c for row in rows for c in row if c.strip().startswith(tuple("=+-@\uff1d"))] == []


def test_other_text_comes_back_as_it_was():
    done = run("info - --csv", input='X:1\nT:Sí, "Bheag" - 1+1\nK:C\nC|\n')
    assert next(csv.DictReader(done.stdout.splitlines()))["title"] == 'Sí, "Bheag" - 1+1'
