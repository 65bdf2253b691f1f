"""Files to OrderBook, and Plan to Excel. `formats` turns bytes into grids, `reading` grids into a book."""
