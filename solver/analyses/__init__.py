"""Questions that take several solves, or another rule of choice.

Each module answers one. Start with `robust`, which finds one plan for many futures.
"""
