# Each template with its Liquid. differential.slow.test.ts also renders every one of them with Python.
translated:
  - { source: "Hello {{name}}.\n", liquid: "Hello {{ name }}." }
  - source: "{% if style %}A{% else %}B{% endif %}"
    liquid: "{% if style and style != empty and style != 0 %}A{% else %}B{% endif %}"
  - source: "{% for tag in tags %}{{ loop.index }}. {{ tag }}{% if not loop.last %}, {% endif %}{% endfor %}"
    liquid: "{% for tag in tags %}{{ forloop.index }}. {{ tag }}{% unless forloop.last %}, {% endunless %}{% endfor %}"
  - source: "{% if tags|length > 0 %}{{ tags | join(', ') | upper }}{% endif %}"
    liquid: '{% if tags.size > 0 %}{{ tags | join: ", " | upcase }}{% endif %}'
  - source: "{% if tags %}{% for tag in tags[:3] %}{{ tag }}{% endfor %}{% endif %}"
    liquid: "{% if tags.size > 0 %}{% for tag in tags limit: 3 %}{{ tag }}{% endfor %}{% endif %}"
  - source: "{% for tag in tags[-2:] %}{{ tag }}{% endfor %}"
    liquid: "{% assign tags_slice = tags | slice: -2, 2 | default: tags %}{% for tag in tags_slice %}{{ tag }}{% endfor %}"
  - source: "{% for tag in tags if tag != 'a' %}{{ tag }}{% endfor %}"
    liquid: '{% for tag in tags %}{% if tag != "a" %}{{ tag }}{% endif %}{% endfor %}'
  - source: "{% for key, value in user.items() %}{{ key }}={{ value }}{% endfor %}"
    liquid: "{% for pair in user %}{% assign key = pair[0] %}{% assign value = pair[1] %}{{ key }}={{ value }}{% endfor %}"
  - source: "{% set greeting = 'Dear ' ~ s | trim %}{{ greeting }}"
    liquid: "{% capture greeting %}Dear {{ s | strip }}{% endcapture %}{{ greeting }}"
  - source: "{% set s = s | default('kind') %}{{ s }}"
    liquid: '{% if s == nil %}{% assign s = "kind" %}{% endif %}{{ s }}'
  - source: "{{ 'one' if n == 1 else 'many' }}"
    liquid: "{% if n == 1 or n == true %}one{% else %}many{% endif %}"
  - source: "{% if s in ['a', 'b'] %}A{% elif t is defined and t is not none %}B{% endif %}"
    liquid: '{% if s == "a" or s == "b" %}A{% elsif t != nil %}B{% endif %}'
  - source: "{% if (s == 'a' and n > 1) or t == 'b' %}A{% endif %}"
    liquid: '{% if t == "b" or s == "a" and n > 1 %}A{% endif %}'
  - source: "{% if (s == 'a' or t == 'b') and n > 1 %}A{% endif %}"
    liquid: '{% assign holds = s == "a" or t == "b" %}{% if holds and n > 1 %}A{% endif %}'
  - source: "{% for tag in tags -%}\n  {{ tag }}\n{%- endfor %}\n{#- done #}"
    liquid: "{% for tag in tags -%}\n  {{ tag }}\n{%- endfor %}\n{%- # done %}"
  - source: "{% set s = 'outer' %}{% for tag in tags %}{% set s = tag %}{{ s }}{% endfor %}{{ s }}"
    liquid: '{% assign s = "outer" %}{% for tag in tags %}{% assign s_2 = tag %}{{ s_2 }}{% endfor %}{{ s }}'
  - source: "{% macro item(text, mark='-') %}{{ mark }} {{ text }}{% endmacro %}{{ item(s) }}"
    liquid: "- {{ s }}"
  - source: '{% raw %}{{ s }}{% endraw %} {"a": {"b": 1}}'
    liquid: '{% raw %}{{ s }}{% endraw %} {"a": {"b": 1}}'
  - { source: "{{ größe }} {{ '\\d' }} {{ empty }}", liquid: '{{ größe }} \d {% echo ["empty"] %}' }
  - source: "{{ user.get('address', {}).get('city', 'nowhere') }}"
    liquid: "{% if user.address.city != nil %}{{ user.address.city }}{% else %}nowhere{% endif %}"
  - source: "{% set tones = {'a': 'kind', 'b': t} %}{{ tones.get(s, 'plain') }}"
    liquid: '{% assign tones_b = t %}{% if s == "a" %}kind{% elsif s == "b" %}{{ tones_b }}{% else %}plain{% endif %}'
  - source: "{% set city = user.get('city') %}{{ city | default('never') }}"
    liquid: |-
      {% # A missing field of these inputs is left blank. Remove a line to make that an error. -%}
      {% if user == nil %}{% assign user = nil %}{% endif -%}
      {% assign city = user.city %}{% if city == nil %}None{% else %}{{ city }}{% endif %}
  - source: "A {% include 'parts/tone.j2' %}"
    files:
      { parts/tone.j2: "{% set word = s | lower %}Be {{ word }}.{% include 'end.j2' %}\n", end.j2: " Bye." }
    liquid: 'A {% include "parts/tone" %}'
    fragments:
      end: " Bye."
      parts/tone: '{% assign parts_tone_word = s | downcase %}Be {{ parts_tone_word }}.{% include "end" %}'
  # The included text needs a macro of its includer, so it cannot be a fragment.
  - source: "{% macro loud(x) %}{{ x }}!{% endmacro %}{% include 'a.j2' %}"
    files: { a.j2: "{{ loud(s) }}" }
    liquid: "{{ s }}!"
  - source: "{% import 'm.j2' as m %}{% from 'm.j2' import quote as q %}{{ m.quote(s) }}{{ q('b') }}"
    files: { m.j2: "{% macro quote(x) %}<{{ x }}{{ t }}>{% endmacro %}" }
    liquid: "<{{ s }}><b>"
  - source: "{% extends 'base.j2' %}\nlost\n{% block task %}{{ super() }} {{ s }}{% endblock %}"
    files: { base.j2: "{% block role %}Help.{% endblock %} {% block task %}Do:{% endblock %}" }
    liquid: "Help. Do: {{ s }}"
  - {
      language: format,
      source: '{{"a": "{s}"}} {user[name]} {tags[0]!s}',
      liquid: '{"a": "{{ s }}"} {{ user.name }} {{ tags[0] }}',
    }
  - { language: format, source: "{{{{ s }}}}", liquid: "{% raw %}{{ s }}{% endraw %}" }

refused:
  - {
      source: "A\n{{ s | shout }}",
      error: "2: cannot translate {{ s | shout }}: Liquid has nothing that does what the filter shout does",
    }
  - {
      source: "{% if s %}\n\n{% elif now() %}{% endif %}",
      error: "3: cannot translate {% elif now() %}: a prompt cannot call the function now",
    }
  - {
      source: "{{ a ** 2 }}\n{{ b[::2] }}",
      error: "1: cannot translate {{ a ** 2 }}: Liquid has no **\n2: cannot translate {{ b[::2] }}: a slice in Liquid has no step",
    }
  - { source: "{{ s | trim('a', 'b') }}", error: "argument 2 has no counterpart" }
  - { source: "{{ tags | sort(key=1) }}", error: "the argument key has no counterpart" }
  - { source: "{{ '%.2e' | format(n) }}", error: "Liquid cannot fill in %.2e" }
  - { source: "{% set a = {'b': {'c': 1}} %}", error: "Liquid cannot make a map" }
  - {
      source: "{% if s %}{% macro a() %}A{% endmacro %}{% else %}{% macro a() %}B{% endmacro %}{% endif %}",
      error: "a condition cannot decide what a stands for",
    }
  - { source: "{% if tags | select %}A{% endif %}", error: "in Jinja this is true even when no item is left" }
  - {
      source: "{% for a in b %}{{ s }}{% endfor %}\n{% set s = 1 %}",
      error: "2: cannot translate {% set s = 1 %}: because of it, Jinja takes s for missing",
    }
  - {
      source: "{% for a in b %}{% break %}{% else %}A{% endfor %}",
      error: "Jinja may run the else of a loop that had items",
    }
  - { source: "{% for a in b recursive %}{% endfor %}", error: "a loop in Liquid cannot call itself" }
  - { source: "{% macro a() %}{{ a() }}{% endmacro %}{{ a() }}", error: "a macro that calls itself" }
  - { source: "\n{% for a in b %}", error: "2: cannot translate {% for a in b %}: it has no {% endfor %}" }
  - { source: "{% if a %}{% endfor %}", error: "it belongs to no block that is open here" }
  - { source: "{{ a", error: "1: cannot translate {{ a: it is never closed" }
  - { source: "{{ first name }}", error: "it is not valid Jinja" }
  - { source: "{{ }}", error: "it is not valid Jinja" }
  - { source: "{% include name %}", error: "name must be written out in quotes" }
  - { source: "{% include 'a.j2' %}", error: "there is no template a.j2" }
  - {
      source: "{% include 'a.j2' %}",
      files: { a.j2: "\n{{ f() }}" },
      error: "a.j2:2: cannot translate {{ f() }}",
    }
  - { source: "{% include 'a.j2' %}", files: { a.j2: "{% include 'a.j2' %}" }, error: "a.j2 takes in itself" }
  - {
      language: format,
      source: "A\n{n:.2e}",
      error: "2: cannot translate {n:.2e}: Liquid has nothing like the format :.2e",
    }
  - { language: format, source: "{s!r}", error: "Liquid has nothing like !r" }
  - { language: format, source: "{} {0}", error: "an input needs a name" }
  - { language: format, source: '{"a": 1}', error: "that is no name of an input" }
  - { language: format, source: "a }", error: "Python refuses a brace that stands alone" }
