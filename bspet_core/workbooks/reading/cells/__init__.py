"""One cell, or one column of them: words, numbers, dates and units."""
