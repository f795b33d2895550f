"""The rules, one module a concept. Pages, API, admin and commands all call these."""
