"""The fixed numbers of mascii 1.0, on which its reader and writer must agree."""

VELOCITY = 64  # of every note
VOLUME = 7  # the controller
TEMPOS = (20, 300)  # the slowest and the fastest
FEELS = (10, 100)  # the least and the most percent of its length that a note sounds for
USUAL_FEEL = 90
