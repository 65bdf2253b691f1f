"""What the server holds for each planner. Nothing here imports Streamlit."""
