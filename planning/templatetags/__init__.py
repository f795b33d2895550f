"""Template libraries: `formats` for numbers, `controls` for forms and links, and `charts`.

Start with `formats`.
"""
