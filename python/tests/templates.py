"""Seeded templates and values. Everyday ones use each filter on what it is for, and odd ones on anything."""

from random import Random

TEXTS = [
    *(
        "",
        " ",
        "Hello, World",
        "  two  words \n",
        "a,b,,c,",
        "ünï ΣΑΣ straße İ",
        "日本語 の text",
        "ok 👍🏽 go",
    ),
    *(
        "<b>x</b> &amp; 'y' <script>z</script>",
        "a\r\nb\n\tc",
        "\ufeff\x1c x\x85\xa0",
        "7",
        "1.50",
        "a+b%20c/é?",
    ),
    *(
        'say "{{ hi }}" \\',
        "one two three four five six seven eight nine ten more and more and yet more words",
    ),
]
NUMBERS = [0, 1, 2, 3, 7, -1, -4, 12, 1.0, 0.1, 2.5, -2.5, 1.005, 1e-7, 0.00001, 1e21, 1e16, 1234567.891]
DATES = [
    *("2024-02-29", "2021-01-03T23:59:07.25Z", "2024-07-01T01:30:00+05:30", "2023-12-31 13:00", 1700000000),
    *("March 5, 2024", "5 Mar 2024", "03/05/2024", "Tue, 05 Mar 2024 10:00:00 GMT", "86400", "unknown", None),
]
ODD_TEXTS = [
    "👍",
    "0x1F",
    " 12 ",
    "1e3",
    "Infinity",
    "-1",
    "size",
    "length",
    "aGk=",
    "%E0%A4",
    "2024-02-30",
    "\uffff",
]
FORMATS = [
    "%Y-%m-%d",
    "%b %-d, %Y %l:%M %p",
    "%A %B %e%q %j",
    "%F %T.%L %z %:z %Z",
    "%U %W %V %G %g %u %w %s",
]
FORMATS += ["%^a %#B %#p %10Y %_m %-H %010A %%", "%D %R %r %C %y %k %I %P %h%n%t %Q %"]

PLAIN_TEXT_FILTERS = [
    "upcase",
    "downcase",
    "capitalize",
    "strip",
    "lstrip",
    "rstrip",
    "squish",
    "normalize_whitespace",
    "escape",
    "sha256",
    "strip_newlines",
    "newline_to_br",
    "escape_once",
    "xml_escape",
    "strip_html",
    "url_encode",
    "cgi_escape",
    "uri_escape",
    "slugify",
    "base64_encode",
    "truncate",
    "truncatewords",
    "json",
    "raw",
]
LITERAL_TEXT = [
    *("Say ", "\n", "  ", ".", "é👍", "{", "}", '{{"a": 1}}', "{{ not one }}", "{{ text | shout }}", "100%"),
    *("{% raw %}{{ x }}{% if %}{% endraw %}", " {%- comment %}{{ y }}{% endcomment -%} ", "{% # note %}"),
]


class Writer:
    def __init__(self, seed):
        self.random = Random(seed)
        self.loops = 0

    def pick(self, *options):
        """One of the options. A function stands for what it gives."""
        option = self.random.choice(options)
        return option() if callable(option) else option

    def several(self, make, most, fewest=0):
        return [make() for _ in range(self.random.randint(fewest, most))]

    def values(self):
        def text():
            return self.pick(*TEXTS)

        def doc():
            extra = self.pick({}, {"note": None}, {"note": text()}, {"2": 1, "10": 2, "1": 3})
            fields = {"title": text(), "rank": self.pick(*NUMBERS), "is_new": self.pick(True, False)}
            return {**fields, "author": {"name": text()}, "tags": self.several(text, 2), **extra}

        return {
            **{"text": text(), "näme": text(), "n": self.pick(*NUMBERS), "count": self.pick(0, 1, 2, 5, 20)},
            **{"flag": self.pick(True, False), "day": self.pick(*DATES), "doc": doc()},
            "words": self.several(text, 4),
            "scores": self.several(lambda: self.pick(*NUMBERS), 4),
            "docs": self.several(doc, 4),
            **self.pick({}, {}, {"maybe": text()}, {"maybe": None}),
        }

    def template(self):
        return self.block(depth=0)

    def block(self, depth):
        return "".join(self.several(lambda: self.piece(depth), 4, 1))

    def tag(self, inside):
        return f"{{%{self.pick('', '', '-')} {inside} {self.pick('', '', '-')}%}}"

    def piece(self, depth):
        simple = [
            lambda: self.pick(*LITERAL_TEXT),
            lambda: f"{{{{{self.pick('', ' ', '- ')}{self.expression()}{self.pick('', ' ', ' -')}}}}}",
            lambda: f"{{{{ {self.expression()} }}}}",
            lambda: (
                self.tag(f"assign kept = {self.expression()}") + self.pick("{{ kept }}", "{{ kept | json }}")
            ),
            lambda: self.tag(
                self.pick("increment turn", "decrement turn", 'cycle "a", 2', "cycle text: n, 1")
            ),
            lambda: self.tag(f"liquid\n # note\n if {self.condition()}\n echo {self.expression()}\n endif"),
        ]
        if self.loops:
            simple.append(
                lambda: "{{ forloop." + self.pick("index", "rindex0", "first", "last", "length") + " }}"
            )
            simple.append(
                lambda: (
                    self.tag(f"if {self.condition()}")
                    + self.tag(self.pick("break", "continue"))
                    + "{% endif %}"
                )
            )
        nested = [self.conditional, self.case, self.loop, self.loop, self.capture] if depth < 2 else []
        return self.pick(*simple, *simple[1:3], *[lambda make=make: make(depth + 1) for make in nested])

    def otherwise(self, depth):
        return self.pick("", lambda: self.tag("else") + self.block(depth))

    def conditional(self, depth):
        name = self.pick("if", "if", "unless")
        more = self.pick(
            "", lambda: self.tag(f"{self.pick('elsif', 'elif')} {self.condition()}") + self.block(depth)
        )
        start = self.tag(f"{name} {self.condition()}")
        return start + self.block(depth) + more + self.otherwise(depth) + self.tag(f"end{name}")

    def case(self, depth):
        def branch():
            choices = self.pick(", ", " or ").join(self.several(self.operand, 3, 1))
            return self.tag(f"when {choices}") + self.block(depth)

        branches = "".join(self.several(branch, 2, 1))
        return f"{self.tag(f'case {self.operand()}')}\n{branches}{self.otherwise(depth)}{{% endcase %}}"

    def loop(self, depth):
        options = self.random.sample(
            [f"limit: {self.amount()}", f"offset: {self.amount()}", "offset: continue"], 2
        )
        options = [self.pick("", "", one) for one in options if options[0][0] != options[1][0]]
        head = f"item in {self.pick(self.source, self.source, '(1..count)', '(-1..2)')} {' '.join(options)}"
        if self.random.random() < 0.1 and "continue" not in head:
            cell = "{{ item }}{{ tablerowloop.col }}{{ tablerowloop.col_last }}{{ tablerowloop.row }}"
            return self.tag(f"tablerow {head} {self.pick('', 'cols: 2')}") + cell + "{% endtablerow %}"
        self.loops += 1
        body = self.pick("{{ item }}", "{{ item | size }}", "{{ forloop.parentloop.index }}") + self.block(
            depth
        )
        self.loops -= 1
        return (
            self.tag(f"for {head} {self.pick('', 'reversed')}")
            + body
            + self.otherwise(depth)
            + self.tag("endfor")
        )

    def capture(self, depth):
        return (
            f"{{% capture said %}}{self.block(depth)}{{% endcapture %}}{{{{ said | {self.text_filter()} }}}}"
        )

    def source(self):
        return self.pick("docs", "words", "scores", "doc.tags", "doc")

    def amount(self):
        return self.pick("0", "1", "2", "3", "count")

    def word(self):
        return self.pick(
            '"o"', "' '", '", "', r'"\n"', r"'it\'s'", '"👍"', r'"\u00e9"', '"a | b"', "doc.title"
        )

    def text(self):
        return self.pick("text", "näme", "doc.title", "doc.author.name", 'doc["title"]', "words[0]", "maybe")

    def number(self):
        return self.pick("n", "count", "doc.rank", "words.size", "text.size", "scores[-1]")

    def operand(self):
        literal = self.pick("1", "2.5", '"7"', '""', "true", "false", "nil", "empty", "blank")
        return self.pick(self.text, self.number, self.source, "flag", "doc.note", literal, literal)

    def condition(self):
        def test():
            sign = self.pick("==", "==", "!=", "<", ">", "<=", ">=", "contains")
            return self.pick("", "", "", "not ") + self.operand() + self.pick("", f" {sign} {self.operand()}")

        return test() + "".join(self.several(lambda: f" {self.pick('and', 'or')} {test()}", 2))

    def text_filter(self):
        return self.pick(
            lambda: self.pick(*PLAIN_TEXT_FILTERS),
            lambda: (
                f"{self.pick('append', 'prepend', 'remove', 'remove_first', 'remove_last')}: {self.word()}"
            ),
            lambda: f"{self.pick('strip', 'lstrip', 'rstrip', 'default', 'hmac_sha256')}: {self.word()}",
            lambda: f"{self.pick('replace_first', 'replace_last')}: {self.word()}, {self.word()}",
            lambda: f"replace: 'o', {self.word()}",
            lambda: f"truncate{self.pick('', 'words')}: {self.amount()}{self.pick('', ', ' + self.word())}",
            lambda: f"slice: {self.pick('0', '1', '-2')}, {self.amount()}",
            lambda: f"split: {self.word()} | {self.list_filter()} | join: '+'",
            lambda: "slugify: " + self.pick("'latin'", "'ascii'", "'raw'", "'pretty', true"),
            lambda: self.pick("base64_encode | base64_decode", "url_encode | url_decode", "size"),
            lambda: self.pick("number_of_words", "number_of_words: 'cjk'", "number_of_words: 'auto'"),
        )

    def number_filter(self):
        binary = self.pick("plus", "minus", "times", "divided_by", "modulo", "at_least", "at_most")
        operand = self.pick(self.number, "2", "0.1", "-3", "100")
        unary = self.pick("abs", "ceil", "floor", "round", "round: 2", "to_integer", "divided_by: 2, true")
        return self.pick(f"{binary}: {operand}", unary)

    def list_filter(self):
        return self.pick("reverse", "uniq", "sort", "sort_natural", "compact", "pop", "shift", "slice: 1, 2")

    def docs_filter(self):
        test = self.pick('"is_new"', '"is_new", flag', '"author.name", text', '"note", nil', '"rank", 1')
        expression = self.pick("d.rank > 2", "d.title contains 'o' or d.is_new", "d.tags != empty")
        return self.pick(
            f"{self.pick('where', 'reject')}: {test}",
            f'{self.pick("where_exp", "reject_exp")}: "d", "{expression}"',
            f"{self.pick('find', 'has', 'find_index')}: {test}",
            f'{self.pick("find_exp", "has_exp", "find_index_exp", "group_by_exp")}: "d", "{expression}"',
            lambda: (
                self.pick("sort", "sort_natural", "map", "group_by", "sum")
                + ": "
                + self.pick('"title"', '"rank"', '"note"')
            ),
            lambda: self.pick("concat: docs", "push: doc", "unshift: doc", "uniq"),
        )

    def expression(self):
        def chain(start, make, *ends):
            return " | ".join(filter(None, [start, *self.several(make, 2), self.pick("", *ends)]))

        ends = ("join", "join: ', '", "json", "inspect", "jsonify: 2", "size", "array_to_sentence_string")
        zone = self.pick("", "", ", -330", ', "America/New_York"')
        named = (
            "date",
            "date_to_xmlschema",
            "date_to_rfc822",
            "date_to_string",
            "date_to_long_string: 'ordinal', 'US'",
        )
        return self.pick(
            lambda: chain(self.text(), self.text_filter),
            lambda: chain(self.number(), self.number_filter),
            lambda: chain(self.pick("words", "scores"), self.list_filter, "first", "last", "sum", *ends),
            lambda: chain("docs", self.docs_filter, *ends),
            lambda: chain(
                self.pick("doc", "flag", "docs.first"), self.text_filter, "default: 1, allow_false: true"
            ),
            lambda: (
                f'day | date: "{self.pick(*FORMATS)}"{zone}'
                if self.pick(1, 1, 0)
                else f"day | {self.pick(*named)}"
            ),
        )


class OddWriter(Writer):
    def __init__(self, seed, filters):
        super().__init__(seed)
        self.filters = filters

    def anything(self, depth=0):
        scalars = [*TEXTS, *ODD_TEXTS, *NUMBERS, *DATES, True, False, None]
        if depth > 1 or self.random.random() < 0.6:
            return self.pick(*scalars)
        children = self.several(lambda: self.anything(depth + 1), 3)
        keys = ("title", "rank", "size", "first", "length", "0", "tags")
        return self.pick(children, {self.pick(*keys): child for child in children})

    def values(self):
        values = {name: self.pick(value, self.anything) for name, value in super().values().items()}
        return {**values, "photo": "https://example.com/a.png"}

    def variable(self):
        steps = (
            ".size",
            ".first",
            ".last",
            ".length",
            ".title",
            "[0]",
            "[-1]",
            "[n]",
            "[text]",
            "['0']",
            "[nil]",
        )
        start = self.pick(self.text, self.number, self.source, "flag", "day", "photo", "kept", "item", "turn")
        return start + self.pick("", "", "", lambda: self.pick(*steps))

    def operand(self):
        keys = ('"title"', '"rank"', '"size"', '"0"', '"tags[0]"', '"d"', '"d.rank"', '"d | size"', '"%d"')
        return self.pick(
            self.variable, super().operand, self.word, self.amount, "-2", "1.5", lambda: self.pick(*keys)
        )

    def amount(self):
        return self.pick(super().amount, super().amount, self.variable, "-1")

    def expression(self):
        def applied():
            name = self.pick(*self.filters)
            rule = self.filters[name]
            arguments = self.several(self.operand, rule["mostArguments"], rule["fewestArguments"])
            if name.endswith("_exp"):
                arguments = ['"d"', self.pick('"d"', '"d.rank"', '"d | size"', '"d > 1"', '"d == text"')]
            return f"{name}: {', '.join(arguments)}" if arguments else name

        return " | ".join([self.variable(), *self.several(applied, 3)])


class FieldWriter(Writer):
    """Hands fields on through names, indexes and filters, and gives values that lack some of them."""

    def values(self):
        def thinned(value):
            if isinstance(value, dict):
                return {key: thinned(child) for key, child in value.items() if self.random.random() > 0.08}
            return list(map(thinned, value)) if isinstance(value, list) else value

        return thinned(super().values())

    def operand(self):
        starts = ("doc", "docs", "docs[0]", "docs.last", "docs[1]", "kept", "kept", "other", "item", "item")
        steps = (".title", ".author", ".author.name", ".tags", ".first", ".size", "[text]", ".items", ".name")
        return self.pick(*starts) + self.pick("", "", lambda: self.pick(*steps))

    def source(self):
        return self.pick("docs", "docs", "kept", "other", self.operand)

    def expression(self):
        filters = (
            *("first", "last", "compact", "reverse", "slice: 0, 2", "join", "default: doc", "default: 'a'"),
            *("map: 'author'", "map: 'author.name'", "where: 'is_new'", "find: 'rank', 1", "push: item"),
            *("group_by: 'title'", "concat: docs", "sum: 'rank'", "where_exp: 'd', 'd.rank > doc.rank'"),
        )
        return " | ".join([self.operand(), *self.several(lambda: self.pick(*filters), 2)])

    def piece(self, depth):
        assignment = f"assign {self.pick('kept', 'other')} = {self.expression()}"
        return self.tag(assignment) if self.pick(0, 0, 1) else super().piece(depth)
