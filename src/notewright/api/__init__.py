"""The Python interface. The package itself exports it."""
