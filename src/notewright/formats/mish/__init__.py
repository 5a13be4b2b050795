"""Mish."""
