"""The published experiment: its books, its runs and its analysis of variance."""
