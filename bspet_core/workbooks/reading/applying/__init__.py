"""Stage 2: a mapping applied to its grids, which gives typed records that know their cells. Nothing is guessed."""
