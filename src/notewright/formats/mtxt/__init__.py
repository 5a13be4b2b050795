"""MTXT."""
