"""mascii 1.0 and Mascii 2."""
