"""The Django app: rings, scenarios, versions and runs, and the pages that show them.

Start with `operations`, which holds the rules. docs/architecture.md has the order of the packages.
"""

import sys

from planning.released_names import Forwarder

sys.meta_path.insert(0, Forwarder())
