"""Grids to a book: find each table and its header, match the columns, type the values, and build the records."""
