"""What a notebook shows of a score: its first page, and a player for its opening."""
