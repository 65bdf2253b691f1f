"""Saved plans and named plants, in SQLite."""
