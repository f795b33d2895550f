"""The rules. Pages, API, admin and commands all call these, and hold none of their own.

Each package imports only those before it: `audit`, `teams`, `jobs`, `documents`, `rings`,
`scenarios`, `importing`, `runs`, `standards`, `reviews`. Start with `documents`.
"""
