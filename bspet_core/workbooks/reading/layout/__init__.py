"""Where the tables are in the grids, what each is for, and which column holds what."""
