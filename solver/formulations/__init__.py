"""The paper's models, which turn what preprocessing left into a proven plan.

Start with `integer` for model C. `choice` says which model applies to which ring.
"""
