"""Carrying a plan forward to a later start, so that every ordered unit is made exactly once.

    Plan + News → `review` → what is new, changed, gone and still open → `carry` → today's book → `keep_sequence`

Until `carry` ends, a numeric book's times stay on the old plan's axis.
"""
