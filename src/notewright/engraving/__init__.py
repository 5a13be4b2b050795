"""Lay timed notes out as a page."""
