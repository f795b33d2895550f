"""From cells to rings: `sheets` finds the tables, `joining` sorts their rows, `assembly` builds."""
