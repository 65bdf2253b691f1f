"""Carrying a plan forward to a later start, so that every ordered unit passes each step exactly once.

    progress   how far each task has got, if the lines followed the plan
    tallies    the same in units, by batch and step, and corrections to them
    review     the export beside the plan: what is new, changed, gone and still open
    ledger     with the planner's answers, what is ordered, delivered and made of each order
    carrying   today's book, from the ledger. `stocks`, `lines` and `places` each give a part of it

Until `carry` ends, a numeric book's times stay on the old plan's axis.
"""
