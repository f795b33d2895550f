"""Who changed what, and the proof that it was not altered since. Start with `trail`."""

from planning.operations.audit.trail import *  # noqa: F403
