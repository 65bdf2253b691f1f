"""The Replan screen: what has happened, what that changes, and the two plans that follow.

All that the planner enters is kept in `workspace.choices` under FORM, and the export in `workspace.fresh`.
"""

FORM = "replan-"
