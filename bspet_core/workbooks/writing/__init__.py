"""Books, plans and results as tables, and tables as Excel."""
