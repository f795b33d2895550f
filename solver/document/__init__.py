"""The scenario document: its schema, its checks and its curves.

Start with `schema`. `parsing` turns JSON into a checked document, and `curves` holds its formulas.
"""
