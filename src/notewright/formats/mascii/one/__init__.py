"""mascii 1.0, and the forms of 2008."""
