"""Keep some bars of a piece, and close the gaps."""
