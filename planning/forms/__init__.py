"""What people type: fields in their own language, tables of rows, and the forms of each page.

Start with `editor`, which the forms of rings and scenarios build on.
"""
