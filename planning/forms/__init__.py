"""What people type: fields in their own language, tables of rows, and the forms of each page."""
