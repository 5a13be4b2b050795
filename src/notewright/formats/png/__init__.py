"""The sheet as one picture of pixels."""
