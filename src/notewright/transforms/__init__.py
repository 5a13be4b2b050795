"""Pure functions from a score to a score."""
