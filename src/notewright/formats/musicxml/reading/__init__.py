"""From a MusicXML document, through music21's bar parser, to a written score."""
