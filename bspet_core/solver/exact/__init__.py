"""A proof of optimality for small books. See docs/method.md."""
