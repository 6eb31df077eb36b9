"""A tracker's updates, as edits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from exactlp.errors import InputError, quote
from exactlp.model.draft import ROW, SIDES, VARIABLE, Key
from exactlp.model.names import name_of
from exactlp.model.numbers import to_bound, to_rational
from exactlp.model.store import Roster, Store

KEYS = ("cost", "lower", "upper", "row_lower", "row_upper", "coefficients")


def _entries(label: str, roster: Roster, given: Any) -> Iterator[tuple[Key, str, Any]]:
    if given is None:
        return
    if not hasattr(given, "items"):
        raise InputError(f"{label} must map {roster.kind} names to values, not be {quote(given)}")
    for item, value in given.items():
        try:
            key = roster.named(name_of(roster.kind, item))
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        yield key, f"{label} of {quote(key.name)}", value


def apply_update(store: Store, changes: Mapping[str, Any]) -> None:
    """All of the changes are read before any is made, so a bad update changes nothing."""
    for label in changes:
        if label not in KEYS:
            raise InputError(f"an update has the keys {', '.join(KEYS)}, not {quote(label)}")
    floats, variables, rows = store.floats, store.rosters[VARIABLE], store.rosters[ROW]
    costs = [
        (key, to_rational(value, floats, place))
        for key, place, value in _entries("cost", variables, changes.get("cost"))
    ]
    bounds = [
        (roster.kind, key, side, to_bound(value, side, floats, place))
        for side in SIDES
        for label, roster in ((side, variables), (f"row_{side}", rows))
        for key, place, value in _entries(label, roster, changes.get(label))
    ]
    entries = [
        (row, variable, to_rational(value, floats, place))
        for row, label, terms in _entries("coefficients", rows, changes.get("coefficients"))
        for variable, place, value in _entries(label, variables, terms)
    ]
    given_sides = {key for kind, key, _, _ in bounds if kind == ROW}
    store.require_open_rows([row for row, _, _ in entries if row not in given_sides])
    with store.lock:
        for cost in costs:
            store.set_cost(*cost)
        for bound in bounds:
            store.set_bound(*bound)
        for entry in entries:
            store.set_entry(*entry)
