"""The planner's terms: order book, calendar and plan."""
