import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo, type Project } from "../support/project.js";
import { publish } from "../support/stories.js";
import { bearer, serve } from "./support.js";

const CASES = "/api/v1/prompts/triage/cases";
const SUITE = "prompts/triage.eval.yaml";
const [A, B, C] = ["a", "b", "c"].map((ticket) => ({ ticket, expected: "ok" }));
const TWO = "testData:\n  - { ticket: a, expected: ok } # easy\n  - { ticket: b, expected: ok }\n";

async function triage(files: Record<string, string> = {}, project: Project = newRepo()) {
  for (const [path, text] of Object.entries(files)) project.write(path, text);
  await project.save("triage", "Sort {{ ticket }}");
  return project;
}

test("a first case makes a suite, in a commit by the token and with no version", async () => {
  const repo = await triage();
  const server = await serve(
    repo.with({ PROMPTS_TOKENS: "app:read:reading-secret-0123,ada:write:writing-secret-0123" }),
  );
  const [reader, writer] = [bearer("reading-secret-0123"), bearer("writing-secret-0123")];
  const { components } = await server.ok("GET /api/v1/openapi.json", undefined, reader);
  const ajv = new Ajv2020({ strict: false }).addSchema({ components }, "api");
  const body = { edits: [{ after: A }] };

  expect(await server.ok(`GET ${CASES}`, undefined, reader)).toMatchObject({ digest: null, rows: [] });
  expect((await server.call(`PATCH ${CASES}`, { body, headers: reader })).status).toBe(403);
  expect(await server.ok(`PATCH ${CASES}`, { ...body, dryRun: true }, writer)).toMatchObject({
    commit: null,
  });
  expect(repo.git("ls-files", "--cached", "--others", SUITE)).toBe("");

  const written = await server.ok(`PATCH ${CASES}`, body, writer);
  const listing = await server.ok(`GET ${CASES}`, undefined, reader);
  expect(listing).toMatchObject({ digest: written.digest, rows: [A], errors: [], uncommitted: [] });
  expect(ajv.validate("api#/components/schemas/CasesWritten", written), ajv.errorsText()).toBe(true);
  expect(ajv.validate("api#/components/schemas/CaseListing", listing), ajv.errorsText()).toBe(true);
  expect(repo.git("show", "--name-only", "--format=%H %an: %s")).toBe(
    `${written.commit} ada: Update the cases of triage\n\n${SUITE}`,
  );
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await repo.resolve("triage")).toBe("1.0.0");
});

test("edits of different rows both hold, and an edit of a changed row changes nothing", async () => {
  const repo = await triage({ [SUITE]: TWO });
  const server = await serve(repo);
  const { digest } = await server.ok(`GET ${CASES}`);
  await server.ok(`PATCH ${CASES}`, { edits: [{ before: B, after: C, at: 1 }] });
  expect(repo.read(SUITE)).toBe(TWO.replace("ticket: b", "ticket: c"));

  const late = await server.call(`PATCH ${CASES}`, {
    body: { edits: [{ before: A }, { before: B, at: 1 }] },
  });
  expect(late).toMatchObject({ status: 409, text: expect.stringContaining("1 case of triage changed") });
  expect((await server.call(`PUT ${CASES}`, { body: { rows: [A], ifDigest: digest } })).status).toBe(409);
  await server.ok(`PATCH ${CASES}`, { edits: [{ before: A, at: 1 }, { after: B }] });
  expect((await server.ok(`GET ${CASES}`)).rows).toEqual([C, B]);

  await server.ok(`PUT ${CASES}`, { rows: [A] });
  expect(await server.ok(`PUT ${CASES}`, { rows: [A] })).toMatchObject({ total: 1, commit: null });
});

test.each([
  [
    "a command",
    { ticket: "x", _evaluators: [{ command: ["node", "x.js"] }] },
    "cannot add or change a command",
  ],
  [
    "a command as text",
    { ticket: "x", _Evaluators: "[{ command: [sh] }]" },
    "cannot add or change a command",
  ],
  ["a case with no check", { ticket: "x" }, "case 3 has nothing to check"],
])("%s is refused by both routes", async (_, row, message) => {
  const repo = await triage({ [SUITE]: TWO });
  const server = await serve(repo);
  for (const [method, body] of [
    ["PATCH", { edits: [{ after: row }] }],
    ["PUT", { rows: [A, B, row] }],
  ] as const)
    expect((await server.call(`${method} ${CASES}`, { body })).body.error.message).toContain(message);
  expect(repo.read(SUITE)).toBe(TWO);
});

test("a dry run tells whether the cases that it touches fit the prompt", async () => {
  const server = await serve(await triage({ [SUITE]: `${TWO}  - { old: c, expected: ok }\n` }));
  const errorsOf = async (after: object) =>
    (await server.ok(`PATCH ${CASES}`, { edits: [{ after }], dryRun: true })).errors;
  expect(await errorsOf(C)).toEqual([]);
  expect(await errorsOf({ expected: "ok" })).toMatchObject([
    { message: expect.stringMatching(/^case 4: .*ticket/) },
  ]);
});

test("edits by hand are shown with their faults, and are neither committed nor overwritten", async () => {
  const repo = await triage({ [SUITE]: TWO });
  const byHand = `${TWO}  - { tiket: c, expected: ok }\n`;
  repo.write(SUITE, byHand);
  const server = await serve(repo);
  expect(await server.ok(`GET ${CASES}?limit=1`)).toMatchObject({
    total: 3,
    rows: [A],
    errors: [{ line: 4, hint: "rename tiket to ticket" }],
    uncommitted: [SUITE],
  });
  expect((await server.call(`PUT ${CASES}`, { body: { rows: [A] } })).status).toBe(409);
  expect(repo.read(SUITE)).toBe(byHand);
});

test("a suite with no prompt beside it is neither read nor written", async () => {
  const server = await serve(await triage({ "prompts/gone.eval.yaml": TWO }));
  const path = "/api/v1/prompts/gone/cases";
  expect((await server.call(`GET ${path}`)).status).toBe(404);
  expect((await server.call(`PUT ${path}`, { body: { rows: [A] } })).status).toBe(404);
});

test("a data file that git ignores is edited, and stays out of git", async () => {
  const repo = newRepo();
  repo.write(".gitignore", "*.csv\n");
  await triage({ [SUITE]: "testData: cases.csv\n", "prompts/cases.csv": "Ticket;expected\na;ok\n" }, repo);
  const server = await serve(repo);
  expect(await server.ok(`PATCH ${CASES}`, { edits: [{ after: B }] })).toMatchObject({ commit: null });
  expect(repo.read("prompts/cases.csv")).toBe("Ticket;expected\na;ok\nb;ok\n");
  expect(repo.git("ls-files", "*.csv")).toBe("");
});

test("a spreadsheet's file is read as a data file is", async () => {
  const server = await serve(await triage());
  const parse = (file: string, bytes: Buffer) =>
    server.call(`POST ${CASES}/parse`, { body: { file, content: bytes.toString("base64") } });
  const sheet = Buffer.from('\ufeffMy cases\r\nticket;expected\r\n"Grüße;\r\n007";ok\r\n', "utf16le");
  expect((await parse("Cases.CSV", sheet)).body.rows).toEqual([{ ticket: "Grüße;\n007", expected: "ok" }]);
  expect((await parse("cases.xlsx", Buffer.from("PK\x03\x04"))).body.error.message).toContain("a workbook");
  expect((await parse("cases.json", Buffer.from("[{},\n1]"))).body.error.message).toContain("cases.json:2");
});

async function published(config: string, files: Record<string, string>) {
  const remote = newRemote({ "prompts.config.yaml": config });
  await publish(await triage(files, cloneOf(remote)));
  return { remote, clone: cloneOf(remote) };
}

test("with --sync an edit reaches the release branch", async () => {
  const { remote, clone } = await published("", { [SUITE]: TWO });
  const server = await serve(clone, "--push", "--sync");
  await server.ok(`PATCH ${CASES}`, { edits: [{ after: C }] });
  expect(remote.git("show", `main:${SUITE}`)).toContain("ticket: c");
});

test("under review an edit becomes a branch, also of a data file outside the prompts folder", async () => {
  const table = "ticket,expected\na,ok";
  const files = { [SUITE]: "testData: ../data/cases.csv\n", "data/cases.csv": `${table}\n` };
  const remote = newRemote({ "prompts.config.yaml": "", ...files });
  const dev = await triage({}, cloneOf(remote));
  await publish(dev);
  dev.write("prompts.config.yaml", "review: required\n");
  dev.commitAll("Ask for review");
  dev.git("push");
  const clone = cloneOf(remote);
  const server = await serve(clone, "--push");

  const { review } = await server.ok(`PATCH ${CASES}`, { edits: [{ after: B }] });
  expect(remote.git("show", `${review.branch}:data/cases.csv`)).toBe(`${table}\nb,ok`);
  expect(remote.git("diff", "--name-only", "main", review.branch)).toBe("data/cases.csv");
  expect(remote.git("show", "main:data/cases.csv")).toBe(table);
  expect(clone.git("status", "--porcelain")).toBe("");
});
