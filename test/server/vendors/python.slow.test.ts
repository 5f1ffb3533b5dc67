import { describe, expect, test } from "vitest";
import { parsePrompt } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import { langWatchContent } from "../../../src/formats/langwatch/outward.js";
import { Notes } from "../../../src/formats/translate/translation.js";
import { promptText } from "../../support/project.js";
import { pythonClient } from "./python.js";
import { expectSameRendering, RICH, served, servedGallery, VALUES, versionsOf } from "./support.js";

describe("Helicone's Python client", () => {
  test("renders what `prompts render` does, or is told why it cannot", async () => {
    const { repo, url } = await servedGallery();
    const run = pythonClient("helicone", url);
    const render = (name: string) =>
      run("client.get_prompt_body(params)['body']['messages']", {
        params: { prompt_id: name, inputs: VALUES },
      });
    await expectSameRendering(repo, render, [
      "logic",
      "fallback",
      "parts",
      "flag",
      "fields",
      "data",
      "section",
    ]);

    const params = { prompt_id: "plain", version_id: (await repo.json("get", "plain")).id, inputs: VALUES };
    expect(await run("asyncio.run(client.aget_prompt_body(params))['body']", { params })).toEqual(
      await repo.json("render", "plain", "--vars", "values.json"),
    );
    await expect(render("plane")).rejects.toThrow("did you mean plain?");
  });
});

describe("LangWatch's Python client", () => {
  test("renders what `prompts render` does, or is told why it cannot", async () => {
    const { repo, url } = await servedGallery();
    const run = pythonClient("langwatch", url);
    for (const method of ["compile", "compile_strict"]) {
      const render = (name: string) =>
        run(`client.get(name).${method}(values).messages`, { name, values: VALUES });
      await expectSameRendering(repo, render, ["parts", "data"]);
    }
    await expect(run("client.get('fallback').compile_strict()")).rejects.toThrow("'ticket' is undefined");
  });

  const TEXTS = ["", " ", "0", "a b, C\r\nd ", 'It\'s <"é"> ß'];
  const LISTS = [[], ["b", "a", "b"], [2, 1]];
  const ROWS = [
    [],
    [
      { id: 1, name: "Ann", on: true },
      { id: 2, name: "Bo", on: false },
      { id: 3, name: "" },
    ],
  ];
  const ANY = [undefined, null, true, false, 0, 1, 2, ...TEXTS];
  const filters = (names: string) => names.split(";").map((filter) => `{{ x | ${filter} }}`);
  /** Templates, and the values of `x` to try them with. */
  const ALIKE: [string[], unknown[], string?][] = [
    [
      filters(
        "upcase;downcase;capitalize;strip;lstrip;rstrip;strip_newlines;size;truncate: 5;truncate: 2, ''",
      ),
      TEXTS,
    ],
    [filters(`append: "\\n";prepend: 'a\\'b';remove: " ";remove_first: "a";replace: " ", "\\\\"`), TEXTS],
    [filters(`replace_first: " ", "_";slice: 1, 3;slice: 0;split: "," | join: "|"`), TEXTS],
    [filters(`split: " " | join: "|";split: "" | size;split: "," | first;split: "," | last`), TEXTS],
    [filters(`join: ", ";join;first;last;size;reverse | join;uniq | join`), LISTS, "type: list"],
    [filters("compact | join"), [["a", null, ""]]],
    [filters("concat: x | join;slice: 1, 2 | join"), LISTS],
    [filters(`map: "name" | join: "\\n";where: "on" | size;where: "id", 2 | map: "name" | first`), ROWS],
    [filters("plus: 1;minus: 3;times: 2"), [0, 7, -2]],
    [filters(`default: "none";default: "none", allow_false: true`), ANY],
    [
      ["{% if x %}a{% else %}b{% endif %}", "{% unless x and x != 0 and x != empty %}a{% endunless %}"],
      [...ANY, [], [0], {}],
    ],
    [
      [
        "{% if x == blank %}a{% elsif x == 1 or x == true %}b{% endif %}",
        "{% if x != nil %}a{% endif %}",
        "{% if x != blank %}a{% endif %}",
      ],
      ANY,
    ],
    [["{% case x %}{% when 1, 2 %}a{% when '0' %}b{% else %}c{% endcase %}"], ANY],
    [
      ["{% if x contains 'a' %}a{% endif %}{{ x.size }}", "{% if x.size > 1 %}{{ x.size }}{% endif %}"],
      [...TEXTS, ...LISTS],
    ],
    [
      [
        "{% for a in x %}{{ forloop.index }}.{{ a }}{% unless forloop.last %}\n{% endunless %}{% else %}-{% endfor %}",
      ],
      LISTS,
    ],
    [
      [
        "{% for a in x limit: 2 offset: 1 reversed %}{{ a }}{% endfor %}",
        "{{ x[0] }}{{ x[-1] }}{{ x.first }}",
      ],
      LISTS.slice(1),
    ],
    [["{% for a in x %}{% if a.id == 2 %}{% continue %}{% endif %}{{ a['name'] }}{% endfor %}"], ROWS],
    [["{% for pair in x %}{{ pair[0] }}={{ pair[1] }} {% endfor %}"], [{}, { b: 1, a: "x" }], "type: dict"],
    [["{% for n in (1..x) %}{{ n }}{% if n > 1 %}{% break %}{% endif %}{% endfor %}"], [0, 1, 3]],
    [["{% capture a %} {% endcapture %}{% assign b = x | append: a %} {{- b -}} ."], TEXTS],
    [['{{"a": {{ x }} }} {% raw %}{{ x }} {% if %}{% endraw %} {'], TEXTS],
    [["{{ x }}"], [undefined, null, "", "1", "b"], "default: 'a \"b\"'"],
    [["{{ x }}"], [undefined, 0, 1, 2], "type: int, default: 2"],
    [["{{ x }}{% if x %}!{% endif %}"], [undefined, true, false], "type: bool, default: true"],
  ];
  const REFUSED = [
    ...filters(
      "json;first;slice: -2;divided_by: 2;round;escape;date: '%Y';sort | join;split: ',';times: 1.5;append: '\\u00e9'",
    ),
    ...[
      "{% if not x %}a{% endif %}",
      "{% if x | size %}a{% endif %}",
      "{% cycle x, 'b' %}",
      "{{ x.length }}",
    ],
    ...["{% if now %}a{% endif %}", "{% if x == blank or y %}a{% endif %}"],
  ];

  test("is given only the Liquid that python-liquid renders as we do", async () => {
    const run = pythonClient("langwatch", (await served()).url);
    const sent = (text: string, input?: string) => {
      const { prompt } = parsePrompt(
        promptText(text, input && `inputs: [{ identifier: x, ${input} }]`),
        "test",
      );
      const notes = new Notes("LangWatch", "python");
      return { prompt, messages: langWatchContent(prompt, notes).messages, refusals: notes.untranslatable };
    };
    for (const [texts, values, input] of ALIKE) {
      for (const text of texts) {
        const { prompt, messages, refusals } = sent(text, input);
        const sets = values.map((x) => ({ x }));
        const theirs = run("[Prompt(messages=messages).compile_strict(x).messages for x in sets]", {
          messages,
          sets,
        });
        expect
          .soft([refusals, await theirs.catch(String)], text)
          .toEqual([[], sets.map((set) => compile(prompt, set).messages)]);
      }
    }
    for (const text of REFUSED) expect(sent(text).refusals, text).toHaveLength(1);
  });

  test("creates, tags, edits and deletes, and what was added for it does not come back", async () => {
    const text =
      "Be {{ tone }}.{% for a in list %}{{ a }}{% unless forloop.last %} {% endunless %}{% endfor %}";
    const file = `model: a\nprompt: "${text}"\ninputs: [{ identifier: tone, default: brief }]\n`;
    const { repo, url } = await served({ triage: file });
    const run = pythonClient("langwatch", url);
    const edit =
      "client.update('triage', 'PROJECT', prompt=client.get('triage').prompt + more, commit_message='Edit')";
    expect(await run(`${edit}.version`, { more: "" })).toBe(1);
    expect(await run(`${edit}.compile_strict(list=[1, 2]).prompt`, { more: "!" })).toBe("Be brief.1 2!");
    expect((await repo.json("get", "triage")).prompt.messages).toEqual([
      { role: "system", content: `${text}!` },
    ]);
    expect(await versionsOf(repo, "triage")).toEqual(["1.0.1", "1.0.0"]);
    for (const choice of ["version_number=1", "tag='production'"])
      expect(await run(`client.get('triage', ${choice}).version`)).toBe(1);

    const id = await run("client.create('team/greet', prompt='Hi {{ name }}').version_id");
    await run("client.tags.create('qa') and client.tags.assign('team/greet', tag='qa', version_id=id)", {
      id,
    });
    expect(await repo.resolve("team/greet:qa")).toBe("1.0.0");
    await run("client.tags.rename('qa', new_name='test')");
    expect(await run("[tag['name'] for tag in client.tags.list()]")).toContain("test");
    await run("[client.tags.delete('test'), client.delete('team/greet')]");
    expect(await repo.json("list")).toHaveLength(1);
  });
});

describe("Langfuse's Python client", () => {
  const REFUSED = [
    "nested",
    "raw",
    "literal",
    "examples",
    "logic",
    "fallback",
    "parts",
    "flag",
    "fields",
    "data",
    "section",
  ];

  test("renders what `prompts render` does, or is told why it cannot", async () => {
    const { repo, url, ok } = await servedGallery();
    const run = pythonClient("langfuse", url);
    // The server has then kept an answer that is not for Python.
    for (const name of ["braces", "fallback"]) await ok(`GET /api/public/v2/prompts/${name}`);
    const render = (name: string) =>
      run("client.get_prompt(name, type='chat', max_retries=0).compile(**values)", { name, values: VALUES });
    await expectSameRendering(repo, render, REFUSED);

    const chain = "ChatPromptTemplate(client.get_prompt('plain', type='chat').get_langchain_prompt())";
    expect(await run(`as_dicts(${chain}.format_messages(**values))`, { values: VALUES })).toEqual(
      await render("plain"),
    );
  });

  test("reads back what it created, and an edit keeps what it cannot see", async () => {
    const { repo, url } = await served({ triage: RICH });
    const run = pythonClient("langfuse", url);
    const text = 'Answer {{q}} as {{"text": "x"}}';
    for (const call of ["create_prompt(name='a/b', prompt=text, labels=['production'])", "get_prompt('a/b')"])
      expect(await run(`client.${call}.compile(q='Why')`, { text })).toBe('Answer Why as {{"text": "x"}}');
    await run("client.update_prompt(name='a/b', version=1, new_labels=['qa']).version");
    expect(await repo.resolve("a/b:qa")).toBe("1.0.0");
    expect(await run("[one.name for one in client.api.prompts.list().data]")).toEqual(["a/b", "triage"]);

    const values = { ...VALUES, history: [{ role: "assistant", content: "Earlier" }] };
    repo.write("values.json", JSON.stringify(values));
    const triage = "client.get_prompt('triage', type='chat')";
    const messages = `[m | {'type': 'chatmessage'} if 'role' in m else m for m in ${triage}.prompt]`;
    expect(await run(`${triage}.compile(**values)`, { values })).toEqual(
      (await repo.json("render", "triage", "--vars", "values.json")).messages,
    );
    await run(`client.create_prompt(name='triage', type='chat', prompt=${messages}, config=config).version`, {
      config: { temperature: 0.5 },
    });
    expect(repo.read("prompts/triage.prompt.yaml")).toBe(RICH.replace("0.2", "0.5"));
  });
});
