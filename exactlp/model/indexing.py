"""The keys, names and data of a family of variables."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Iterable
from typing import Any

from exactlp.errors import InputError, quote
from exactlp.model.arrays import as_array


def indexed_names(stem: str, keys: Iterable[Any] | int) -> dict[Any, str]:
    if isinstance(keys, numbers.Integral) and int(keys) >= 0:
        keys = range(int(keys))
    if not isinstance(keys, Iterable):
        raise InputError(f"add_variables needs keys or their number, not {quote(keys)}")
    names: dict[Any, str] = {}
    taken = set()
    for key in keys:
        name = f"{stem}[{_index_text(key)}]"
        try:
            repeated = key in names or name in taken
        except TypeError:
            raise InputError(f"the key {quote(key)} is not hashable; use a tuple") from None
        if repeated:
            raise InputError(f"the variable {quote(name)} is given twice")
        names[key] = name
        taken.add(name)
    return names


def _index_text(key: Any) -> str:
    return ",".join(map(_index_text, key)) if isinstance(key, tuple) else str(key)


def for_each_key(keys: Collection[Any], label: str, given: Any) -> Iterable[Any]:
    """From one value for all keys, a mapping by key, or a sequence in the keys' order."""
    if hasattr(given, "keys"):
        return [_look_up(given, key, label) for key in keys]
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return [given] * len(keys)
    values = as_array(given, label)
    if values.size != len(keys):
        raise InputError(f"{label} has {values.size} entries for {len(keys)} keys")
    return values.ravel()


def _look_up(given: Any, key: Any, label: str) -> Any:
    try:
        return given[key]
    except KeyError:
        raise InputError(f"{label} has no value for the key {quote(key)}") from None
