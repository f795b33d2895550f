"""What commands may write to a terminal."""


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
