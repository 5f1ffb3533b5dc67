"""Lines are only ever added to `fixtures/surface/python.txt`: a released program may rely on any of them."""

import inspect

import git_prompts
from git_prompts import typed
from twin import ROOT


def lines_for(name, value):
    yield name
    if inspect.isfunction(value):
        yield from (f"{name} {one}=" for one in inspect.signature(value).parameters if one != "self")
    elif inspect.isclass(value):
        for member in vars(value):
            if not member.startswith("_"):
                yield from lines_for(f"{name}.{member}", getattr(value, member))


def public_lines():
    lines = {line for name in git_prompts.__all__ for line in lines_for(name, getattr(git_prompts, name))}
    # Generated files import these.
    return lines | {f"typed.{name}" for name in typed.__all__}


def test_the_public_names_are_those_that_were_released():
    released = set((ROOT / "fixtures/surface/python.txt").read_text().splitlines())
    assert released - public_lines() == set(), "these were released, so they must keep working"
    assert public_lines() - released == set(), "these are new, so add them to fixtures/surface/python.txt"
