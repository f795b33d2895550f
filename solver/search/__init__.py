"""Bounding with search: each part is a shortest path, and each period's risk is shared out.

Start with `tree`. The inner loops are compiled, and `sweeps` is the one that raises the bound.
"""
