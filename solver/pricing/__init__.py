"""What a plan costs, from the document alone.

This is the check on every solve, so it shares no table with the search. Start with `plan_cost`.
"""
