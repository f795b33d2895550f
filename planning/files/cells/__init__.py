"""From a workbook or a text file to rows of cells. Start with `values`."""
