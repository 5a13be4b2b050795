"""Any score as exact notes, for the languages that have no repeats, marks or note values."""
