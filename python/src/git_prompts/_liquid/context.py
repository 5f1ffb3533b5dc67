"""The state of one rendering."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import _limits
from .._data import is_index
from .._json import UNDEFINED, Map, to_string
from .._output import Budget
from ..errors import InvalidError, Problem
from .values import Loop, read, unwrap

CHECK_LOOPS = "check its loops and filters, and the values they are given"


class Context:
    def __init__(self, values: Any, write: Callable[[Any], None], budget: Budget) -> None:
        self.values = values
        self.write = write
        self.budget = budget
        # The first holds what was assigned, and each loop adds one.
        self.scopes: list[Map] = [{}]
        self.loop: Loop | None = None
        # `break` sets both, and `continue` the second.
        self.is_broken = self.is_skipping = False
        self.cycles: dict[tuple[bool, str], int] = {}
        self.loop_ends: Map = {}
        self._made = 0.0

    def within(self, item: Any) -> Context:
        """A context whose only variables are the fields of the item."""
        return Context(unwrap(item), self.write, self.budget)

    def variable(self, key: Any) -> Any:
        name = key if type(key) is str else to_string(unwrap(key))
        for scope in reversed(self.scopes):
            if name in scope:
                return scope[name]
        values = self.values
        if isinstance(values, dict) and name in values:
            return values[name]
        if isinstance(values, str | list) and (name == "length" or is_index(name)):
            return read(values, name)
        # liquidjs goes on to its globals, which are an empty map.
        return 0 if key == "size" else UNDEFINED

    def use(self, amount: float) -> None:
        """Counts characters and list items that were made."""
        if amount > 0:
            self._made += amount
            check_size(self._made)

    def check_time(self) -> None:
        if self.budget.is_out_of_time():
            raise _past_limits()


def check_size(amount: float) -> None:
    if amount > _limits.LIQUID_OUTPUT:
        raise _past_limits()


def _past_limits() -> InvalidError:
    limits = f"{_limits.LIQUID_OUTPUT:,} characters or items, and {_limits.LIQUID_SECONDS} seconds"
    return InvalidError(Problem(f"the template went past its limits: {limits}", CHECK_LOOPS))
