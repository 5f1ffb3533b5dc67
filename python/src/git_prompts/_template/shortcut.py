"""The commonest call, which needs no check and no conversion: texts, and a history of texts."""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from .. import _limits
from .._json import Map
from .._liquid.scan import Variable, scan

# Gives the messages, or nothing if the values need the full way.
Shortcut = Callable[[dict[Any, Any]], list[Map] | None]


def shortcut_for(definition: Map) -> Shortcut | None:
    """Only for a prompt whose texts have no more than `{{ name }}`, and whose inputs take any text."""
    inputs = {one["identifier"]: one for one in definition["inputs"]}
    texts = {
        name
        for name, one in inputs.items()
        if one["type"] == "str" and not one.keys() & {"fields", "lookups"}
    }
    histories = {name for name, one in inputs.items() if one["type"] == "chat_messages"}
    # The prompt's own pieces stand under numbers, so one look-up serves for them and for the values.
    pieces: dict[int | str, str] = {0: ""}
    # A role and what picks its content, or the name of a history.
    plans: list[tuple[str, Any]] = []
    uses = 1
    for message in definition["messages"]:
        if message.get("placeholder") in histories and "role" not in message:
            histories.remove(message["placeholder"])
            plans.append((message["placeholder"], None))
            continue
        if message.keys() != {"role", "content"} or not isinstance(message["content"], str):
            return None
        keys: list[int | str] = [0, 0]
        for token in scan(message["content"], definition.get("templateFormat", "liquid")):
            if isinstance(token, str):
                keys.append(len(pieces))
                pieces[len(pieces)] = token
            elif isinstance(token, Variable) and token.name in texts and not token.fields:
                keys.append(token.name)
                uses += 1
            else:
                return None
        plans.append((message["role"], itemgetter(*keys)))
    names = texts | {name for name, pick in plans if pick is None}
    if names != inputs.keys() or "demonstrations" in definition:
        return None
    longest = (_limits.OUTPUT - sum(map(len, pieces.values()))) // uses
    defaults = {name: inputs[name].get("default") for name in texts}
    pieces |= {
        name: text for name, text in defaults.items() if isinstance(text, str) and len(text) <= longest
    }
    required = names.difference(pieces)

    def fill(given: dict[Any, Any]) -> list[Map] | None:
        if not required <= given.keys() <= names:
            return None
        known, messages = pieces | given, []
        for name in texts:
            if type(text := known[name]) is not str or len(text) > longest:
                return None
        for name, pick in plans:
            if pick:
                messages.append({"role": name, "content": "".join(pick(known))})
                continue
            if type(history := given[name]) is not list:
                return None
            for turn in history:
                if (
                    type(turn) is not dict
                    or len(turn) != 2
                    or not type(turn.get("role")) is type(turn.get("content")) is str
                ):
                    return None
                messages.append(turn.copy())
        return messages

    return fill
