"""Files out: workbooks, CSV files and the decision report.

Start with `spreadsheets`, through which every table leaves.
"""
