"""From cells to rings: `locating` finds a table, `joining` sorts its rows, `assembly` builds."""
