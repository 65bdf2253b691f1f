"""The hybrid genetic algorithm. See docs/method.md."""
