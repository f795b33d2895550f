"""The Django app: rings, scenarios, versions and runs, and the pages that show them."""
