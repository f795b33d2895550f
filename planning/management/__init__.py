"""The commands, and what they share: flags for reading files, and plans as text.

Start with `commands/solve.py`.
"""
