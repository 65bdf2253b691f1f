"""Grids to a book in three stages: propose a mapping, apply it, and check the records that it gives."""
