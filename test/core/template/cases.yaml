# Each case has a `text` (one message) or a whole `prompt`, and what must come of it:
# `gives` (that message's content), `request`, `inputs`, `warns` or `fails`.

- name: a value is inserted once, unescaped
  text: "{{ a }} and {{b}}"
  values: { a: "<b>{{ b }}$&", b: "{% if %}" }
  gives: "<b>{{ b }}$& and {% if %}"
- name: names in any script, and Liquid's own words
  text: "{{ 名前 }} {{ first-name }} {{ empty }} {{ constructor }}"
  values: { 名前: a, first-name: b, empty: c, constructor: d }
  gives: a b c d
- name: the same names beside a tag
  text: "{% if true %}{{ 名前 }} {{ first-name }} {{ empty }} {{ nil | upcase }}{% endif %}"
  values: { 名前: a, first-name: b, empty: c, nil: d }
  gives: a b c D
- name: a name in either Unicode form
  text: "{{ cafe\u0301 }} {{ caf\u00e9 }}"
  values: { "cafe\u0301": a }
  gives: a a
- name: the date codes of a locale are those of the US on every machine
  text: "{{ a | date: '%c|%x|%X|%%c' }}"
  values: { a: "2024-03-15T23:30:00Z" }
  gives: 3/15/2024, 11:30:00 PM|3/15/2024|11:30:00 PM|%c
- name: half of an emoji is encoded as U+FFFD
  text: '{% assign a = "a\ud83d" %}{{ a | url_encode }} {{ a | cgi_escape }} {{ a | uri_escape }} {{ a | base64_encode }}'
  gives: a%EF%BF%BD a%EF%BF%BD a%EF%BF%BD Ye+/vQ==
- name: a slice may ask for far more than there is
  text: "{{ a | slice: 1, n }} {{ b | slice: -2, n | join }}"
  values: { a: abc, b: [1, 2, 3], n: 9007199254740991 }
  gives: bc 2 3
- name: a comment is the one step that a later `when` runs after a break
  text: "{% for i in (1..2) %}{% case a %}{% when 1 %}x{% break %}{% when 1 %}{% liquid\n# note\necho a %}{% endcase %}{% endfor %}"
  values: { a: 1 }
  gives: x
- name: str writes data as JSON, and 0 and false as they are
  text: "{{ a }} {{ b }} {{ c }} {{ d }}."
  values: { a: { k: [1] }, b: 0, c: false, d: "" }
  gives: '{"k":[1]} 0 false .'
- name: data is JSON in Liquid too
  text: "{% capture both %}{{ a }}{% endcapture %}{{ both }} {{ a }}"
  values: { a: [x, y] }
  gives: '["x","y"] ["x","y"]'
- name: JSON in double braces is text, and may hold a variable
  text: '{{"a": 1}} {{...}} {{"to": {{ name }} }} {{{ name }}}'
  values: { name: N }
  gives: '{{"a": 1}} {{...}} {{"to": N }} {N}'
  warns: "{{{ name }}} puts braces around the value"
- name: braces stay text beside a tag
  text: '{% if true %}{{"endraw": 1}} {{% endif %}'
  gives: '{{"endraw": 1}} {'
- name: what looks like code is text, with a warning
  text: "{{first name}}"
  gives: "{{first name}}"
  warns: is not a variable
- name: so is an unknown filter
  text: "{{ a | shout }}"
  gives: "{{ a | shout }}"
  warns: unknown filter shout
- name: raw, comments and trimming
  text: "{% raw %}{{ a }}{% if %}{% endraw %} \n{%- comment %}{{ b }}{% endcomment -%}\n !{% # note %}"
  gives: "{{ a }}{% if %}!"
  inputs: []
- name: elif works as elsif
  text: "{% if n == 1 %}one{% elif n == 2 %}two{% else %}many{% endif %}"
  values: { n: 2 }
  gives: two
  inputs: ["n (str, optional)"]
- name: an input that only a condition or default needs is optional
  text: "{% if a %}{{ a }}{% endif %}{{ b | default: 'x|y' }}{% unless c %}{% else %}{{ c }}{% endunless %}"
  gives: x|y
  inputs: ["a (str, optional)", "b (str, optional)", "c (str, optional)"]
- name: one that the other branch prints is not
  text: "{% if a == 1 %}{{ b }}{% else %}{{ a }}{% endif %}"
  values: { a: 2, b: 3 }
  inputs: ["a (str)", "b (str)"]
- name: fields show a dict, and loops a list
  text: "{{ user.name }}{% if user.nick %}{{ user.nick }}{% endif %}{% for o in orders %} {{ forloop.index }}:{{ o.id }}{% endfor %} of {{ orders.size }}"
  values: { user: { name: N }, orders: [{ id: a }, { id: b }] }
  gives: N 1:a 2:b of 2
  inputs: ["orders (list with [].id)", "user (dict with name and nick?)"]
- name: list filters and indexes show a list, and assigned names are no inputs
  text: "{% assign first = b[0] %}{{ a | join: sep }}{{ first }}"
  values: { a: [1, 2], b: [x], sep: + }
  gives: 1+2x
  inputs: ["a (list)", "b (list)", "sep (str)"]
- name: a field that is read through an assigned name is a field of the input
  text: "{% assign who = order.buyer %}{% assign all = items %}{{ who.name }}{% for item in all %}{{ item.id }}{% endfor %}"
  values: { order: { buyer: { name: a } }, items: [{ id: 1 }] }
  gives: a1
  inputs: ["items (list with [].id)", "order (dict with buyer.name)"]
- name: a name that may stand for either of two inputs may read the field of each
  text: "{% assign who = buyer %}{% if gift %}{% assign who = friend %}{% endif %}{{ who.name }}"
  values: { buyer: { name: a }, friend: none }
  gives: a
  inputs: ["buyer (str with name?)", "friend (str with name?)", "gift (str, optional)"]
- name: Helicone's variables are typed
  text: "{{hc:n:number}} {{ hc : ok : boolean }} {{hc:s:anything}}"
  values: { n: 0, ok: false, s: x }
  gives: 0 false x
  inputs: ["n (float)", "ok (bool)", "s (str)"]
- name: a surplus value is a warning
  text: Hi
  values: { a: 1 }
  gives: Hi
  warns: no input a

- { name: a missing input, text: "{{ text }}", fails: "missing input text.*raw" }
- { name: a misspelt input, text: "{{ ticket }}", values: { tiket: a }, fails: did you mean ticket }
- { name: an inherited member is no value, text: "{{ toString }}", fails: missing input toString }
- { name: a missing field, text: "{{ user.name }}", values: { user: {} }, fails: missing input user.name }
- name: a missing field of an item
  text: "{% for o in orders %}{{ o.id }}{% endfor %}"
  values: { orders: [{ id: 1 }, {}] }
  fails: missing input orders\[1\].id
- { name: a mistyped input, text: "{{hc:n:number}}", values: { n: many }, fails: n must be a number }
- { name: an unknown tag, text: "{% set a = 1 %}", fails: "unknown tag.*raw.*templateFormat" }
- { name: an unclosed block, text: "{% for a in b %}{% if a %}{% endfor %}", fails: "if %} is never closed" }
- { name: a stray end, text: "{% endif %}", fails: "has no {% if %}" }
- { name: a Jinja test, text: "{% if a is defined %}{% endif %}", fails: cannot read the condition }
- { name: an include, text: "{% include 'package.json' %}", fails: cannot include }
- { name: an include within liquid, text: "{% liquid render 'package.json' %}", fails: not found }
- { name: a Helicone partial, text: "{{hcp:abc123:0}}", fails: cannot include }
- { name: the name __proto__, text: "{{ __proto__ }}", fails: cannot be used }
- { name: a huge loop, text: "{% for i in (1..999999999) %}{% endfor %}", fails: past its limits }
- name: a capture that doubles
  text: "{% assign s = 'x' %}{% for i in (1..60) %}{% capture s %}{{ s }}{{ s }}{% endcapture %}{% endfor %}"
  fails: past its limits

- name: plain fills in only names
  prompt: { templateFormat: plain, prompt: "{{ a }} {{ a.b }} {{ a | upcase }} {% if %}" }
  values: { a: x }
  gives: "x {{ a.b }} {{ a | upcase }} {% if %}"
- name: none fills in nothing
  prompt: { templateFormat: none, prompt: "{{ a }} {% if %}" }
  gives: "{{ a }} {% if %}"
- name: a default may be empty
  prompt: { prompt: "[{{ a }}]", inputs: [{ identifier: a, default: "" }] }
  gives: "[]"
- name: an image becomes a part of its own
  prompt: { prompt: "See {{ photo }} ", inputs: [{ identifier: photo, type: image }] }
  values: { photo: "data:image/png;base64,AA" }
  gives: [{ type: text, text: "See " }, { type: image_url, image_url: { url: "data:image/png;base64,AA" } }]
- name: parts are filled, a URL too
  prompt:
    messages:
      [
        {
          role: user,
          content: [{ type: text, text: "{{ a }}" }, { type: image_url, image_url: { url: "{{ b }}" } }],
        },
      ]
  values: { a: A, b: B }
  gives: [{ type: text, text: A }, { type: image_url, image_url: { url: B } }]
- name: examples follow the system message, and earlier messages keep every field
  prompt:
    prompt: Add.
    messages: [{ placeholder: history }, { placeholder: unused }]
    demonstrations: { columns: [a, b, output], rows: [{ a: 1, b: "{{ x }}", output: 2 }] }
  values: { history: [{ role: tool, tool_call_id: c1, content: "{{ x }}" }] }
  request:
    messages:
      - { role: system, content: Add. }
      - { role: user, content: "a: 1\nb: {{ x }}" }
      - { role: assistant, content: "2" }
      - { role: tool, tool_call_id: c1, content: "{{ x }}" }
- name: a request has only the provider's fields, with Helicone's variables filled
  prompt:
    model: a/b
    maxTokens: 5
    owner: me
    parameters: { retries: 2 }
    messages: [{ role: user, content: Hi, name: dev, note: private }]
    responseFormat: json_object
    tools:
      [
        {
          name: pick,
          description: "In {{hc:city:string}} {{ a }}",
          parameters: { enum: "{{hc:options:array}}" },
        },
      ]
  values: { city: Oslo, options: [x, y] }
  warns: unknown field
  request:
    model: a/b
    messages: [{ role: user, content: Hi, name: dev }]
    max_tokens: 5
    response_format: { type: json_object }
    tools:
      [
        {
          type: function,
          function: { name: pick, description: "In Oslo {{ a }}", parameters: { enum: [x, y] } },
        },
      ]

- name: data goes through filters as JSON
  text: "{{ a | strip }} {{ 'x' }}{{ b | upcase }} {{ c | join: '+' }} {{ d | append: a }}"
  values: { a: { id: 7 }, b: [x, y], c: [{ id: 1 }, 2], d: "=" }
  gives: '{"id":7} {{ ''x'' }}["X","Y"] {"id":1}+2 ={"id":7}'
  warns: does not start with a variable
- name: texts that a filter has listed run together
  text: "{{ docs | where: 'id', 2 | map: 'name' | upcase }}"
  values: { docs: [{ id: 1 }, { id: 2, name: b }] }
  gives: B
  inputs: ["docs (list with [].id? and [].name?)"]
- name: a name that is assigned under a condition is an optional input
  text: "{% if vip %}{% assign tone = 1 %}{% endif %}{{ tone }}"
  values: { tone: calm }
  gives: calm
  inputs: ["tone (str, optional)", "vip (str, optional)"]
- name: one that every branch assigns is none, nor is the continue of a loop
  text: "{% if a %}{% assign n = 1 %}{% else %}{% assign n = 2 %}{% endif %}{% for i in (1..3) limit: n %}{{ i }}{% endfor %}-{% for i in (1..3) offset: continue %}{{ i }}{% endfor %}"
  gives: 12-3
  inputs: ["a (str, optional)"]
- name: an index asks only its own item for a field
  text: "{{ pair[0].q }} {{ pair[1].a }}"
  values: { pair: [{ q: Why }, { a: So }] }
  gives: Why So
- name: a missing field of that item
  text: "{{ docs.first.title }}"
  values: { docs: [{ name: a }] }
  fails: missing input docs\[0\].title
- name: a default that lacks a field
  prompt: { prompt: "{{ u.plan }}", inputs: [{ identifier: u, default: { name: Guest } }] }
  fails: the default of u lacks u.plan
- name: a declared input that the text does not use
  prompt: { prompt: "{ticket}", inputs: [{ identifier: ticket }] }
  values: { ticket: a }
  gives: "{ticket}"
  warns: ticket is declared, but the text does not use it
