import pickle

import pytest

from git_prompts import AmbiguousError, InvalidError, NetworkError, Problem


def test_an_invalid_error_gives_each_problem_its_place_and_each_hint_once():
    error = InvalidError(Problem("no role", "add one", file="a.yaml", line=3), Problem("no role", "add one"))
    assert str(error) == "a.yaml:3: no role\nno role\nhint: add one"
    assert error.to_json()["problems"][1] == {"message": "no role", "hint": "add one"}


@pytest.mark.parametrize(
    "error",
    [
        NetworkError("no answer", "try again"),
        AmbiguousError("two fit", "name one", ["a", "b"]),
        InvalidError(Problem("missing input a", "pass it", "a")),
    ],
    ids=lambda error: error.code,
)
def test_an_error_comes_back_whole_from_another_process(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), vars(copy)) == (type(error), vars(error))
