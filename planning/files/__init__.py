"""Files in: from bytes to ring data, or to a list of faults. Nothing here needs a database.

Start with `reading`. A spreadsheet passes through `cells` and then `tables`.
"""
