"""Stage 1, the only one that guesses: a mapping for each sheet, with a question or a doubt where it is unsure."""
