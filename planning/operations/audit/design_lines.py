"""What a line of the trail keeps of a change of designs: how many differ, and the first few."""

from typing import Any

from planning.models.catalogue import is_reference, unpacked

MOST_KEPT = 5
Designs = dict[str, dict[str, Any]]


def with_differences(old: Any, new: Any) -> tuple[Any, Any]:
    """Two references each get the values that the other lacks. Anything else stays as it is."""
    if not (is_reference(old) and is_reference(new)):
        return old, new
    full = unpacked([old, new])
    if not all(isinstance(designs, list) for designs in full):
        return old, new
    before, after = ({design["name"]: design for design in designs} for designs in full)
    names = [name for name in before | after if before.get(name) != after.get(name)]
    return old | _own(names, before, after), new | _own(names, after, before)


def _own(names: list[str], designs: Designs, others: Designs) -> dict[str, Any]:
    own = [name for name in names if name in designs]
    shown = [_apart(designs[name], others.get(name, {})) for name in own[:MOST_KEPT]]
    return {"differing": shown, "more": len(own) - len(shown)}


def _apart(design: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    def differing(own: dict[str, Any], others: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in own.items() if value != others.get(key)}

    curves = differing(design["reliability_index"] or {}, other.get("reliability_index") or {})
    return {**differing(design, other), "name": design["name"], "reliability_index": curves}
