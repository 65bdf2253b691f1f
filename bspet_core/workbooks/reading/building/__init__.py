"""From tables that are understood to the orders and the plant of a checked book."""
