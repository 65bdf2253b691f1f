"""Plans and results as Plotly figures. Every colour here reads on a light and on a dark page."""
