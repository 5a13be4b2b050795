"""Mascii 2."""
