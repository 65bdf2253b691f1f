"""The plant as a network of tasks, for books whose lines cannot be timed one at a time. See docs/method.md."""
