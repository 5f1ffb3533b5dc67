import { expect, test } from "vitest";
import { promptText } from "../../support/project.js";
import { faultsOf, read, SUITE, withData } from "./support.js";

const CLEAN = 'ticket,expected\n"Billed twice, für März",billing\n"Where is\nmy ""parcel""?",shipping\n';
const SEMICOLONS = 'ticket;expected\nBilled twice, für März;billing\n"Where is\nmy ""parcel""?";shipping\n';
const ROWS = [
  { ticket: "Billed twice, für März", expected: "billing" },
  { ticket: 'Where is\nmy "parcel"?', expected: "shipping" },
];
const LINES = ROWS.map((row) => JSON.stringify(row));
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["as it should be", "cases.csv", CLEAN],
  ["with a byte-order mark", "cases.csv", `\ufeff${CLEAN}`],
  ["with CRLF", "cases.csv", CLEAN.replaceAll("\n", "\r\n")],
  ["with semicolons", "cases.csv", SEMICOLONS],
  ["with Excel's sep= line", "cases.csv", `sep=;\n${SEMICOLONS}`],
  ["with tabs, in UTF-16", "cases.csv", utf16(SEMICOLONS.replaceAll(";", "\t"))],
  ["with tabs", "cases.tsv", SEMICOLONS.replaceAll(";", "\t")],
  ["with empty rows", "cases.csv", `\n,\n${CLEAN.replace("billing\n", "billing\n\n,\n")}, \n`],
  ["below a title", "cases.csv", `Ticket\n"Cases; 5" of them\n\n${CLEAN}`],
  ["with another letter case", "cases.csv", CLEAN.replace("ticket,expected", "TICKET , Expected")],
  ["with empty columns", "cases.csv", SEMICOLONS.replace(/(expected|ing)\n/g, "$1;;\n")],
  ["with an index", "cases.csv", `;${SEMICOLONS.replace(/(expected|billing)\n/g, "$1\n0;")}`],
  ["with its header again", "cases.csv", CLEAN.replace("billing\n", "billing\nticket,expected\n")],
  ["as lines", "cases.jsonl", `\ufeff${LINES.join("\r\n\r\n")}`],
  ["as lines under the wrong ending", "cases.json", LINES.join("\n")],
  ["as a list", "cases.json", JSON.stringify(ROWS, null, "\t")],
  ["as a list under the wrong ending", "cases.jsonl", JSON.stringify(ROWS)],
  ["under testData", "cases.yaml", `testData:\n- ${LINES.join("\n- ")}`],
])("data %s (%s) gives the same cases", async (_, name, content) => {
  const { cases, warnings } = await read(withData(name, content));
  expect(cases.map(({ values, expected }) => ({ ...values, expected }))).toEqual(ROWS);
  expect(warnings).toEqual([]);
});

test.each(
  [
    [
      "cases.csv",
      `Title\n${CLEAN}Hello, world,billing\n`,
      ":6: cell 3 of this row has no column in the header on line 2",
    ],
    ["cases.csv", `${CLEAN}"Hello,billing\nBye,billing\n`, ":5: a quote in this row is never closed"],
    [
      "cases.csv",
      'ticket,expected\n"Hello,billing\n"Bye",billing\n',
      ":2: a quote in this row is never closed",
    ],
    ["cases.csv", `${CLEAN}Hello,\n`, ":5: case 3 has nothing to check"],
    ["cases.csv", `${CLEAN},billing\n`, ":5: case 3: missing input ticket (str)"],
    ["cases.csv", "ticket,expected,expected\n", ":1: the header has expected twice"],
    [
      "cases.csv",
      "ticket,expected,Expected.a\na,b,c",
      ":2: case 1: Expected.a and another column both give expected",
    ],
    ["cases.csv", "ticket,expected\n", ":1: the suite has no case"],
    ["cases.csv", "ticket,_evaluators\na,[ ]", ":2: case 1: there is nothing to check"],
    ["cases.csv", "", ":1: the suite has no case"],
    ["cases.csv", "ticket,_evaluators\na,[{ command: [node] }]", ":2: a table cannot hold a command"],
    ["cases.csv", "ticket,expected\n<<<<<<< HEAD\na,b\n=======\n", ":2: the file has git conflict markers"],
    ["cases.csv", Buffer.from(CLEAN, "latin1"), ":2: this line is not UTF-8"],
    ["cases.csv", "PK\x03\x04", ": this is a workbook or an archive, not text"],
    ["cases.jsonl", `${LINES[0]}\n\n{"ticket":`, ":3: this line cannot be read: it is not JSON"],
    ["cases.jsonl", '{"expected":"a"}\n'.repeat(100_001), ":100001: a suite has at most 100,000 cases"],
    ["cases.json", LINES[0], ":1: a data file holds a list of cases, not a map"],
  ].map(([name, content, fault]) => [String(name), fault, content] as const),
)("%s%s", async (name, fault, content) => {
  expect(await faultsOf(withData(name, content))).toEqual([expect.stringContaining(name + fault)]);
});

test("a quote in the midst of a cell is text, and a tab keeps an empty cell's place", async () => {
  const { cases } = await read(
    withData("cases.tsv", 'note\tticket\texpected\n\tA 5" nail\ta\n\t"Hi" she said\tb\n'),
  );
  expect(cases.map(({ values }) => values.ticket)).toEqual(['A 5" nail', '"Hi" she said']);
});

test("what may be a case is never dropped without a word", async () => {
  const { warnings } = await read({
    ...withData("cases.csv", "Late,shipping\nticket,expected\nBilled,billing\nTotal: 2\n"),
    [SUITE]: "testData: cases.csv\nevaluators: [{ limit: { tokens: 9 } }]",
  });
  expect(warnings.map(({ line, message }) => [line, message])).toEqual([
    [1, "this row is above the header on line 2, so it is no case"],
    [4, "this row has 1 cell, and the header 2"],
  ]);
});

test.each([
  ["Total,3,", [3]],
  ["GRAND TOTAL:,,", [3]],
  [",3,Subtotal\nLate,1,shipping", [3]],
  ["Total is wrong,3,billing", []],
  ["Late,3,total\nSum,3,billing\nBye,1,other", []],
])("the rows %j are warned of as a total on the lines %j", async (rows, lines) => {
  const { warnings } = await read({
    ...withData("cases.csv", `ticket,amount,queue\nBilled,3,billing\n${rows}\n`),
    "prompts/triage.prompt.yaml": promptText("Sort {{ ticket | default: '' }}"),
    [SUITE]: "testData: cases.csv\nevaluators: [{ limit: { tokens: 9 } }]",
  });
  expect(warnings).toMatchObject(lines.map((line) => ({ line, message: expect.stringContaining("total") })));
});

test("a digest follows what can change a result, and nothing else", async () => {
  const suite = "testData: cases.csv\nevaluators: [{ command: [node, check.js] }]\n";
  const files = { [SUITE]: suite, "prompts/cases.csv": CLEAN, "prompts/check.js": "a\nb\n" };
  const digestWith = async (changes) => (await read({ ...files, ...changes })).suite.digest;
  const digest = await digestWith({});

  const crlf = Object.entries(files).map(([path, text]) => [path, text.replaceAll("\n", "\r\n")]);
  expect(await digestWith(Object.fromEntries(crlf))).toBe(digest);
  expect(await digestWith({ [SUITE]: `# Why\nrepeat: 1\n${suite}` })).toBe(digest);
  for (const changes of [
    { "prompts/cases.csv": CLEAN.replace("billing", "refunds") },
    { "prompts/check.js": "a\n" },
    { [SUITE]: `${suite}minPassRate: 0.5` },
    { [SUITE]: suite.replace("] }", "], not: true }") },
  ])
    expect(await digestWith(changes)).not.toBe(digest);
});
