"""Solving versions, alone or in batches. Start with `starting`; `solving` is the worker's side."""

from planning.operations.runs.starting import *  # noqa: F403
