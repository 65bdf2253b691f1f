"""Sequencing on plain arrays. Dates, names and units never enter this package."""
