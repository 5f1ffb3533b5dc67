# An edit of a message, and the bump that it earns in both directions.

- [major, "{{ docs[0].title }}", "{{ docs[0].name }}"]
- [major, "{{ docs[0].q }}{{ docs[1].a }}", "{{ docs[0].a }}{{ docs[1].q }}"]
- [major, "{{ docs[0].title }}", "{% for d in docs %}{{ d.title }}{% endfor %}"]
- [major, "{{ docs | map: 'title' | join }}", "{{ docs | map: 'name' | join }}"]
- [major, "{{ docs | where: 'a' | size }}", "{{ docs | where: 'b' | size }}"]
- [major, "{{ docs | where_exp: 'd', 'd.a > 1' }}", "{{ docs | where_exp: 'd', 'd.b > 1' }}"]
- [
    major,
    "{% if a %}{% assign w = u %}{% endif %}{{ w.x }}",
    "{% if a %}{% assign w = u %}{% endif %}{{ w.y }}",
  ]
- [major, "{{ labels[lang].title }}", "{{ labels[lang].name }}"]
- [major, "{% assign k = lang | append: '_a' %}{{ u[k] }}", "{% assign k = lang | append: '_b' %}{{ u[k] }}"]
- [major, "{{ u['a.b'] }}", "{{ u['a.c'] }}"]
- [major, "{{ name.first }}", "{{ name.last }}"]
- [major, "{{ shirt.color }}", "{{ shirt.color }} {{ shirt.size }}"]
- - major
  - "{% assign n = u %}{% for i in (1..3) %}{{ n.a }}{% assign n = n.next %}{% endfor %}"
  - "{% assign n = u %}{% for i in (1..3) %}{{ n.b }}{% assign n = n.next %}{% endfor %}"

- [patch, "{% for d in docs %}{{ d.title }}{% endfor %}", "{{ docs | map: 'title' | join }}"]
- [patch, "{% for d in docs limit: 2 %}{{ d.title }}{% endfor %}", "{{ docs | slice: 0, 2 | map: 'title' }}"]
- [patch, "{{ docs | map: 'title' }}", "{{ docs | map: 'title' }} {{ docs[0].title }} {{ docs.size }}"]
- [patch, "{{ docs[0].title }}", "{{ docs.first.title }}"]
- [patch, "{{ docs[0].title }}", "{% assign d = docs | first %}{{ d.title }}"]
- [patch, "{{ a }}", "{{ a }} {{ a.size }}"]
- [patch, "{{ o.items | join }}", "{{ o.items | join }} {{ o.items.size }}"]
- [patch, "{{ o.buyer.name }}", "{% assign b = o.buyer %}{{ b.name }}"]
- [patch, "{{ u.name }}", "{% capture n %}{{ u.name }}{% endcapture %}{{ n }}"]
- [patch, "{{ u.name }}", "{% assign k = 'name' %}{{ u[k] }}"]
- [patch, "{% if a %}{{ a }}{% endif %}", "{% assign b = a %}{% if b %}{{ b }}{% endif %}"]

# A text that can fail on a value takes other values than one that cannot.
- [major, "{{ a }}", "{{ a | base64_decode }}"]
- [major, "{{ n }}", "{% for i in (1..n) %}-{% endfor %}"]
- [major, "{{ u.a | url_decode }}{{ u.b }}", "{{ u.a }}{{ u.b | url_decode }}"]
- [major, "{{ a }}", "{% capture c %}{{ a }}{% endcapture %}{{ c | base64_decode }}"]
- [major, "{{ docs | map: 'a' }}", "{{ docs | where_exp: 'd', 'd.a | url_decode' | map: 'a' }}"]
- [major, "{{ at | date: '%H' }} {{ zone }}", "{{ at | date: '%H', zone }}"]
- [patch, "{{ at | date: '%H' }}", "{{ at | date: '%H', 'Europe/Berlin' }}"]
- [patch, "{{ a | base64_decode }}", "{% assign b = a | strip %}Read {{ b | base64_decode }}"]
- [patch, "{{ docs | join }}", "{% for i in (1..docs.size) %}-{% endfor %}{{ docs | join }}"]
- [patch, "{{ a }}", "{% assign n = a | size | minus: 1 %}{% for i in (0..n) %}-{% endfor %}"]
