import { expect, onTestFinished, vi } from "vitest";
import { newRepo, type Project, promptText } from "../../support/project.js";
import { serve } from "../support.js";

export const KEY = "key-for-tests";

/** Prompts that each client must render as we do, or be refused. */
const GALLERY = {
  plain: `model: openai/gpt-4o-mini
modelParameters: { temperature: 0.2, max_tokens: 20 }
messages:
  - { role: system, content: "You sort tickets for {{ product }}." }
  - { role: user, content: "{{ticket}}" }
`,
  "support/typed": promptText("{{hc:product:string}} has {{hc:amount:number}} open tickets: {{ ticket }}"),
  braces: promptText(
    'Answer as {{"queue": "bug"}} or {"a":{"b":1}}, not {{...}} or {{first name}}: {{ ticket }}',
  ),
  raw: promptText("{% raw %}{{ product }} {% if %}{% endraw %} is not {{ product }}"),
  literal: promptText("{% if %} {{ product }}", "templateFormat: none"),
  examples: promptText(
    "{{ ticket }}",
    "demonstrations:\n  columns: [{ id: input }, { id: output }]\n  rows: [{ input: '{{ Refund }}', output: billing }]",
  ),
  logic: promptText("{% if amount > 5 %}Many{% elif amount > 1 %}Some{% endif %} for {{ product | upcase }}"),
  fallback: promptText(
    "Be {{ tone }}: {{ ticket }}",
    "inputs: [{ identifier: tone, type: str, default: brief }]",
  ),
  nested: promptText('{{"to": "{{ product }}"}}'),
  flag: promptText("Urgent: {{hc:urgent:boolean}}"),
  fields: promptText("For {{ customer.name }}"),
  data: promptText("For {{ customer }}", "inputs: [{ identifier: customer, type: dict }]"),
  section: promptText("Hi.{% if urgent and urgent != 0 and urgent != empty %} Hurry.{% endif %}"),
  parts: `model: openai/gpt-4o
messages:
  - role: user
    content: [{ type: text, text: "{{ ticket }}" }]
`,
};

export const VALUES = {
  product: "R&D <b>",
  ticket: "It says {{ product }} and $& to me",
  amount: 3,
  urgent: true,
  customer: { name: "Ann" },
};

/** A prompt with much that no vendor's client knows of. */
export const RICH = `# Owned by the support team
description: Sorts a ticket
model: openai/gpt-4o-mini
modelParameters:
  temperature: 0.2 # keep it low
  top_p: 0.9
messages:
  - role: system
    content: You sort {{hc:amount:number}} tickets.
  - placeholder: history
  - role: user
    content: "{{ ticket }}"
outputs:
  - { identifier: queue, type: str }
`;

export async function served(files: Record<string, string> = {}) {
  const repo = newRepo({ PROMPTS_TOKENS: `vendor:write:${KEY}` });
  for (const [name, text] of Object.entries(files)) repo.write(`prompts/${name}.prompt.yaml`, text);
  if (Object.keys(files).length > 0) await repo.ok("save", "-m", "First draft", "--tag", "production");
  const server = await serve(repo);
  // The clients log each refusal at length before they throw it.
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const headers = { "x-auth-token": KEY };
  return {
    repo,
    url: server.url,
    server,
    ok: (line: string, body?: unknown) => server.ok(line, body, headers),
    call: (line: string, body?: unknown) => server.call(line, { body, headers }),
  };
}

export function servedGallery() {
  return served(GALLERY);
}

/** Holds a client to `prompts render` for the whole gallery, but for the prompts that it must be refused. */
export async function expectSameRendering(
  repo: Project,
  render: (name: string) => Promise<unknown>,
  refused: readonly string[],
) {
  repo.write("values.json", JSON.stringify(VALUES));
  for (const name of Object.keys(GALLERY)) {
    if (refused.includes(name)) await expect(render(name), name).rejects.toThrow(/client cannot render/);
    else
      expect(await render(name), name).toEqual(
        (await repo.json("render", name, "--vars", "values.json")).messages,
      );
  }
}

export async function versionsOf(repo: Project, name: string) {
  return (await repo.json("log", name)).map(({ version }: { version: string }) => version);
}
