"""The one rule for every promise. An interface is a tree of facts, and a later one may only add to it."""

REQUIRED = "(required)"
"""Marks what a caller must supply. It is the one fact that may be dropped, and may not be added."""


def required(is_required):
    return {REQUIRED: True} if is_required else {}


def choices(values):
    """Each may gain company. Limiting what was free is a new requirement."""
    return {"choices": {REQUIRED: True} | {str(value): True for value in values}} if values else {}


def breaches(promised, present, path=()):
    """Each way in which `present` would break a program written against `promised`."""
    for name, old in promised.items():
        where, new = " > ".join((*path, name)), present.get(name)
        if name not in present:
            if name != REQUIRED:
                yield f"{where}: removed"
        elif isinstance(old, dict) and isinstance(new, dict):
            yield from breaches(old, new, (*path, name))
        elif old != new:
            yield f"{where}: was {old}, is {new}"
    for name, new in present.items():
        if name not in promised and (name == REQUIRED or (isinstance(new, dict) and REQUIRED in new)):
            yield f"{' > '.join(path if name == REQUIRED else (*path, name))}: newly required"
