"""From a written score, through a music21 score, to a MusicXML document."""
