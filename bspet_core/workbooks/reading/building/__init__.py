"""Stage 3: the records are checked against each other, and make the book."""
