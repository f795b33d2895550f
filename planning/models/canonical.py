"""One spelling of JSON data, of which hashes are taken. Stored hashes rest on it for good."""

import json


def canonical_json(content: object) -> str:
    """Keys sorted, no spaces, whole numbers without a fraction.

    PostgreSQL reorders keys and respells numbers; neither changes this text.
    """
    return json.dumps(
        json.loads(json.dumps(content, allow_nan=False), parse_float=_number, parse_int=_number),
        sort_keys=True,
        separators=(",", ":"),
    )


def _number(text: str) -> float:
    value = float(text)
    return int(value) if value.is_integer() else value
