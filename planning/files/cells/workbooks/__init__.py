"""The cells of a workbook, with what changes their meaning: formats, strikes and errors.

`reading` tells the kind of workbook. The module for that kind walks through the file, and hands
each cell to a `book.Tab`, which treats all kinds alike. The zipped kinds are read here as streams,
since openpyxl cannot be held to a limit, and calamine shows no formats, strikes or errors.
"""

# The category, among its properties, of a workbook with results, which cannot be imported.
REPORT = "Dikesite report"
