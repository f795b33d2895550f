"""What each parameter is, and how its numbers are written."""
