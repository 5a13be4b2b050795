"""What a musician would have written, given timed notes."""
