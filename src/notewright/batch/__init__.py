"""Many pieces in one run: what is done to each, by which process, and where it goes."""
