"""Why a job failed, in the reader's language. A worker has no reader, so it stores English."""

import re

from django.utils.translation import gettext, gettext_noop

SENTENCES = (
    gettext_noop("The worker stopped giving signs of life."),
    gettext_noop("The solver's process was killed, perhaps for lack of memory."),
    gettext_noop("The solver's process died: %(signal)s."),
    gettext_noop("The solver's process ended without a result, with status %(status)s."),
    gettext_noop("The solver's process could not use the database."),
    gettext_noop("Gave up after %(attempts)s attempts."),
)


def cause(stored: str) -> str:
    """What no catalog knows, such as the text of an exception, stays as it is."""
    # A line may be a whole message of the solver.
    text = "\n".join(gettext(line) for line in stored.splitlines() if line)
    for sentence in SENTENCES:
        pattern = re.sub(r"%\\\((\w+)\\\)s", r"(?P<\1>[^.]+)", re.escape(sentence))
        if match := re.search(pattern, text):
            text = text.replace(match[0], gettext(sentence) % match.groupdict())
    return text
