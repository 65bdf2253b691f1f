"""Questions about a plan: what if, why late, rush orders, edits, tomorrow's replan, and the paper's experiment."""
