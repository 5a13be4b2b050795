"""Readers and writers, and the table that lists them."""
