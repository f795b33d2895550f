"""What a table may hold, and how people write headings, units and numbers.

Start with `definitions`.
"""
