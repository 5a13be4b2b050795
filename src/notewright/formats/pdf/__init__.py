"""The sheet on pages, and books of many pieces."""
