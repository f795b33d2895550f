"""The legal standards of a ring, and the cost of meeting them. Start with `register`."""
