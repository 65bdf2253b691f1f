"""What a planner asks of a plan, and does to it."""
