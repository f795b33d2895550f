"""How two scenario documents differ, in the words and units that planners use.

Start with `documents`.
"""

from planning.diffs.change import Change
from planning.diffs.documents import document_changes

__all__ = ["Change", "document_changes"]
