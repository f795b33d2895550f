"""From a stored ring and scenario to the solver's document. Start with `building`."""

from planning.operations.documents.building import *  # noqa: F403
