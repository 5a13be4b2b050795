"""What only MIDI and MTXT need: ramps, resets, microtones, releases and karaoke."""
