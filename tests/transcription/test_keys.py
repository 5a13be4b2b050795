"""Keys, their changes, and spelling."""

import pytest
from transcription.performances import JIG, REEL, abc, field, music, report_of, timed

from notewright.model import KeyChange, MeterChange

DORIAN = "E2BE dEBE|E2BE AFDF|E2BE B2cd|BAFA DEFD|E2BE dEBE|E2BE AFDF|GABc dBAF|E4 E4"


def keyless(body, key, meter="4/4"):
    return timed(body, meter, key, says=(MeterChange,))


@pytest.mark.parametrize(
    ("body", "meter", "key"), [(REEL, "4/4", "G"), (JIG, "6/8", "D"), (DORIAN, "4/4", "Edor")]
)
def test_the_key_is_found_with_its_mode(body, meter, key):
    assert field(keyless(body, key, meter), "K").lower() == key.lower()


def test_a_signature_that_midi_calls_major_gets_the_tune_s_mode():
    assert field(timed(DORIAN, key="D"), "K").lower() == "edor"


def test_a_few_notes_get_no_sign_that_they_do_not_need():
    assert field(keyless("C2D2E2F2|", "C"), "K") == "C"


def test_a_default_c_major_is_not_believed_against_the_notes():
    assert field(timed("E^F^GA B^c^de|^d^cBA ^G^FE2|"), "K") == "E"
    assert field(timed("E^F^GA B^c^de|^d^cBA ^G^FE2|"), "K", literal=True) == "C"


def test_any_other_key_is_believed_and_so_is_c_major_with_some_accidentals():
    assert field(timed("E^F^GA =B^c^de|^d^c=BA ^G^FE2|", key="F"), "K") == "F"
    assert field(timed("CEG^F GEC2|FAc^F G4|G^FG=F EDC2|^FG=FD C4|"), "K") == "C"


def test_a_long_passage_in_another_key_gets_its_own_signature():
    score = keyless(f"{REEL}|[K:Gm]{REEL}|", "G")
    assert music(score) == f"{REEL}|K:Gm{REEL}|]".replace(" ", "")
    assert "key G major then G minor" in report_of(score).guesses


def test_a_given_key_overrules_the_file_s_changes():
    assert abc(timed("D4 D4|[K:A]A4 A4|", key="D", says=(KeyChange,)), key="Bm").count("K:") == 1


def test_a_passage_in_another_key_is_spelled_in_that_key():
    in_e = "[=E^G=B]8|[^D^F=A=B]8|[=E^G=B]8|"
    assert music(timed(f"[Ace]8|{in_e}", key="Ab")).endswith(in_e + "]")


@pytest.mark.parametrize("chord", ["[F_Ac]", "[E^GB]", "[^D^FB]", "[C_EG]"])
def test_a_foreign_note_is_spelled_as_part_of_its_chord(chord):
    assert chord in music(timed(f"[CEG]8|[CFA]8|[DGB]8|{chord}4 [CEG]4|[DFB]8|[CEG]8|"))
