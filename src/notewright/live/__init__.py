"""Play music as time passes, through the speakers or to a MIDI port."""
