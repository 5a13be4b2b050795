"""Turn a written score into the notes that a player would sound."""
