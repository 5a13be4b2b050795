"""The sheet: drawn line by line for every format that shows it, and written as one picture."""
