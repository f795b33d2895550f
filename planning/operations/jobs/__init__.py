"""Work for the workers, which ends whatever breaks. Start with `lifecycle`."""

from planning.operations.jobs.lifecycle import *  # noqa: F403
