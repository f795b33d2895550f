"""A document as arrays, for the search and the models.

Start with `tables`: what each level and each works costs in each period.
"""
