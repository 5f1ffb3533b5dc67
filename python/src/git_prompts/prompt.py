"""One version of a prompt. Each method loads its own code on first use, so that importing stays quick."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, Literal, NoReturn, cast

from ._data import fields_of, plain
from ._json import Map, copied, map_in, omit, sketch
from .errors import InvalidError, Problem, UsageError
from .results import Compiled, LangChainRequest, PromptWarning

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from ._providers.chat import Chat
    from ._providers.schema import Checker
    from ._template.compile import Template

    Inputs = TypeVar("Inputs", default=Any)
    Result = TypeVar("Result", default=Any)
else:
    from typing import TypeVar

    Inputs = TypeVar("Inputs")
    Result = TypeVar("Result")

Kind = TypeVar("Kind")

# The model and parameters for one request, in any provider's spelling. `None` leaves one out.
Overrides = Mapping[str, Any] | None


class _Field(Generic[Kind]):
    """A field of the version's record or of its file. Callers share a prompt, so each gets a copy."""

    def __init__(self, holder: Literal["_record", "_definition"], key: str, absent: Any = None) -> None:
        self._holder, self._key, self._absent = holder, key, absent

    def __get__(self, prompt: object, owner: type) -> Kind:
        value = self if prompt is None else getattr(prompt, self._holder).get(self._key, self._absent)
        return cast("Kind", copied(value))


class _Once(Generic[Kind]):
    """`cached_property` without the lock that it has before Python 3.12, which a fork could inherit held."""

    def __init__(self, make: Callable[[Any], Kind]) -> None:
        self._make = make

    def __get__(self, prompt: object, owner: type) -> Kind:
        if prompt is None:
            return cast("Kind", self)
        value = vars(prompt)[self._make.__name__] = self._make(prompt)
        return value


class Prompt(Generic[Inputs, Result]):
    """A version's record and its canonical form. It never changes, so threads may share it."""

    name = _Field[str]("_record", "name")
    version = _Field[str]("_record", "version")
    number = _Field[int]("_record", "number")
    id = _Field[str]("_record", "id")
    prompt_id = _Field[str]("_record", "promptId")
    digest = _Field[str]("_record", "digest")
    bump = _Field[str]("_record", "bump")
    message = _Field[str]("_record", "message")
    author = _Field[dict[str, str]]("_record", "author")
    created_at = _Field[str]("_record", "createdAt")
    commit = _Field[str]("_record", "commit")
    tags = _Field[list[str]]("_record", "tags", [])
    unreviewed = _Field[Map | None]("_record", "unreviewed")
    is_working = _Field[bool]("_record", "isWorking", False)
    is_fallback = _Field[bool]("_record", "isFallback")

    title = _Field[str | None]("_definition", "name")
    description = _Field[str | None]("_definition", "description")
    kind = _Field[str | None]("_definition", "kind")
    scope = _Field[str | None]("_definition", "scope")
    template_format = _Field[str | None]("_definition", "templateFormat")
    model = _Field[str | None]("_definition", "model")
    model_parameters = _Field[Map]("_definition", "modelParameters", {})
    messages = _Field[list[Map]]("_definition", "messages")
    inputs = _Field[list[Map]]("_definition", "inputs")
    outputs = _Field[list[Map]]("_definition", "outputs", [])
    response_format = _Field[Map | None]("_definition", "responseFormat")
    tools = _Field[list[Map]]("_definition", "tools", [])
    demonstrations = _Field[Map | None]("_definition", "demonstrations")
    parameters = _Field[Map]("_definition", "parameters", {})
    metadata = _Field[Any]("_definition", "metadata")

    _record: Map
    _definition: Map
    _warn: Callable[[PromptWarning], None]

    def __init__(
        self, saved: Map, warn: Callable[[PromptWarning], None], *, is_fallback: bool = False
    ) -> None:
        """`saved` is a version's record as JSON, with its canonical form under `prompt`."""
        record = {**copied(omit(saved, "prompt")), "isFallback": is_fallback}
        vars(self).update(_record=record, _definition=plain(saved["prompt"]), _warn=warn)

    @property
    def definition(self) -> Map:
        """The whole canonical form, with fields of your own, under the names that the file has."""
        return map_in(copied(self._definition))

    def compile(self, values: Inputs | None = None) -> Compiled:
        """Checks the values against the inputs, and fills them in. They are a dict, dataclass or model."""
        if type(values) is dict:
            return self._template.fill(values)
        given = {} if values is None else fields_of(values)
        if given is None:
            message = (
                f"the values for {self.name} must be a dict, a dataclass or a model, not {sketch(values)}"
            )
            raise UsageError(message, "pass each input by its name")
        return self._template.fill(self._template.inputs.with_properties(values, given))

    def to_openai(
        self,
        values: Inputs | None = None,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> Map:
        """For OpenAI's `chat.completions.create(**request)`.

        In every adapter, `append` has the caller's own turns, and `keep_prefix` leaves `openai/` and its like
        in the model's name, for a gateway. What has to change for the API goes to `on_warning`.
        """
        from ._providers.openai import to_openai

        return self._adapt(to_openai, values, overrides, append, keep_prefix)

    def to_responses(
        self,
        values: Inputs | None = None,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> Map:
        """For OpenAI's `responses.create(**request)`."""
        from ._providers.responses import to_responses

        return self._adapt(to_responses, values, overrides, append, keep_prefix)

    def to_anthropic(
        self,
        values: Inputs | None = None,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> Map:
        """For Anthropic's `messages.create(**request)`."""
        from ._providers.anthropic import to_anthropic

        return self._adapt(to_anthropic, values, overrides, append, keep_prefix)

    def to_gemini(
        self,
        values: Inputs | None = None,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> Map:
        """For `models.generate_content(**request)` of google-genai."""
        from ._providers.gemini import to_gemini

        return self._adapt(to_gemini, values, overrides, append, keep_prefix)

    def to_langchain(
        self,
        values: Inputs | None = None,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> LangChainRequest:
        """For `init_chat_model(model_provider=provider, **fields).invoke(messages, **options)`."""
        from ._providers.langchain import to_langchain

        return self._adapt(to_langchain, values, overrides, append, keep_prefix)

    def parse_output(self, text: str | None, values: Inputs | None = None) -> Result:
        """Checks a model's answer against the outputs. Values are needed only if the schema has variables."""
        from ._providers.answer import json_in

        checker, output = self._answer or self._answer_for(self.compile(values).response_format)
        if not isinstance(text, str):
            hint = "pass the text of the model's message; a refusal or a tool call has none"
            raise InvalidError(
                Problem(f"the answer is {'None' if text is None else sketch(text)}, not text", hint)
            )
        value: Any = json_in(text) if checker else text
        if checker:
            checker.check(value)
        return cast("Result", value if output is None else {output: value})

    def attributes(self, *tools: Literal["langfuse", "langwatch", "helicone"] | None) -> Map:
        """OpenTelemetry's attributes for a span, with those by which each named tool links a prompt.

        For `helicone` they are the headers of the request to the model.
        """
        from ._attributes import attributes_of

        unsaved = "fallback" if self.is_fallback else "working" if self.is_working else None
        return attributes_of(self._record, unsaved, tools)

    def __repr__(self) -> str:
        return f"<Prompt {self.name}@{self.version}>"

    def __getstate__(self) -> Map:
        """What was prepared holds closures, which cannot be pickled. A copy prepares its own."""
        return omit(vars(self), "_template", "_answer")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a prompt is shared, so its {name} cannot be set; pass overrides to an adapter")

    @_Once
    def _template(self) -> Template:
        from ._template.compile import Template

        return Template(self._definition)

    @_Once
    def _answer(self) -> tuple[Checker | None, str | None] | None:
        """Nothing where the schema depends on the values. Its prose may, since that checks nothing."""
        from ._providers.answer import has_variables

        written = self.response_format
        return None if not self.template_format and has_variables(written) else self._answer_for(written)

    def _answer_for(self, response_format: Map | None) -> tuple[Checker | None, str | None]:
        from ._providers.answer import answer_of

        schema, output = answer_of(self.outputs, response_format)
        if schema is None:
            return None, output
        from ._providers.schema import Checker

        checker = Checker(schema)
        for name in dict.fromkeys(checker.unchecked_formats):
            self._remark(
                Problem(f"Python does not check the format {name}", "use a pattern, or the format uri")
            )
        return checker, output

    def _adapt(
        self,
        adapter: Callable[[Chat], Kind],
        values: Inputs | None,
        overrides: Overrides,
        append: Sequence[Any],
        keep_prefix: bool,
    ) -> Kind:
        from ._providers.answer import format_of
        from ._providers.chat import Chat

        changes = plain({} if overrides is None else overrides, skips_none=True)
        if not isinstance(changes, dict):
            raise UsageError(
                f"the overrides must be a dict, not {sketch(changes)}", 'such as {"temperature": 0}'
            )
        compiled = self.compile(values)
        answer_format = compiled.response_format or format_of(self.outputs)
        turns = plain(append, skips_none=True)
        chat = Chat(compiled, answer_format, changes, turns, keep_prefix)
        request = adapter(chat)
        # A request has no place for warnings.
        for problem in chat.warnings:
            self._remark(problem)
        return request

    def _remark(self, problem: Problem) -> None:
        self._warn(PromptWarning("remark", problem.message, problem.hint, f"{self.name}@{self.version}"))
