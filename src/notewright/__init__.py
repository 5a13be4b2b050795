"""Convert between text music notations, MIDI and MusicXML."""
