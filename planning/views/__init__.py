"""The pages. Each module has its own `urlpatterns`, and leaves the rules to the operations.

Start with `runs`. `planning.urls` collects the modules.
"""
