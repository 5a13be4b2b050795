"""From paths to pieces, and from bytes to files."""
