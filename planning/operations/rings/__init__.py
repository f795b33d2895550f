"""Changing a ring and its outline, and giving it back as a file's data. Start with `editing`."""
