import { z } from "zod";
import { NotFoundError } from "../../base/errors.js";
import { checkedName } from "../../core/version/prompt-name.js";
import { schemasFor } from "../../operations/options/schemas.js";
import { WRITE_OPTIONS } from "../../operations/options/table.js";
import type { CaseListing, ParsedCases } from "../../operations/suites/list-cases.js";
import type { CasesWritten } from "../../operations/suites/write-cases.js";
import type { Store } from "../../store/store.js";
import { jsonObject } from "../http/input.js";
import { type Route, reading, writing } from "../http/route.js";
import * as shapes from "./shapes.js";

const rows = z.array(jsonObject).describe("As they are written, with `expected`, `_name` and `_evaluators`.");
const problems = z.array(shapes.problem);
const names = z.array(z.string());

const listing = shapes.named(
  "CaseListing",
  z.object({
    digest: z.string().nullable().describe("Null where there is no suite, or it cannot be read."),
    total: z.int(),
    rows,
    evaluators: names.describe("The names of the checks for every case."),
    columns: names.describe("The columns that those checks read."),
    judge: z.string().nullable(),
    errors: problems.describe("What keeps the suite from running on the prompt's file."),
    warnings: problems,
    uncommitted: names.describe("The suite's files with edits that are in no commit."),
  }) satisfies z.ZodType<CaseListing>,
);

const written = shapes.named(
  "CasesWritten",
  shapes.written.pick({ review: true, remarks: true }).extend({
    file: z.string(),
    digest: z.string(),
    total: z.int(),
    errors: problems.describe(
      "What keeps the added and changed cases from running. They are saved all the same.",
    ),
    commit: z.string().nullable().describe("Null where nothing changed, or git ignores the file."),
  }) satisfies z.ZodType<CasesWritten>,
);

const parsed = shapes.named(
  "ParsedCases",
  z.object({ rows, warnings: problems }) satisfies z.ZodType<ParsedCases>,
);

const edit = z
  .strictObject({
    before: jsonObject.optional().describe("The row to change or remove, as it was read."),
    after: jsonObject.optional().describe("The row to add, or to put in its place."),
    at: z.int().min(0).optional().describe("Where `before` was, from 0, to tell equal rows apart."),
  })
  .refine(({ before, after }) => before ?? after, "give before, after or both");

const { message, dryRun } = schemasFor(WRITE_OPTIONS);
const WRITE = { path: "/prompts/{name}/cases", answer: written, edits: true } as const;

export const CASES: readonly Route[] = [
  reading(
    {
      method: "GET",
      path: "/prompts/{name}/cases",
      summary: "Get the cases of a prompt's suite",
      query: z.strictObject({
        limit: z.coerce.number().int().min(0).optional().describe("The most rows; all by default."),
      }),
      answer: listing,
      personal: true,
    },
    async (store, { params, query }) => {
      const { listCases } = await import("../../operations/suites/list-cases.js");
      return listCases(withCheckout(store), checkedName(params.name), query.limit);
    },
  ),
  writing(
    {
      ...WRITE,
      method: "PATCH",
      summary: "Add, change and remove cases",
      body: z.strictObject({ edits: z.array(edit).min(1), message, dryRun }),
    },
    async (repo, { params, body: { edits, ...options }, writer, remarks }) => {
      const { editCases } = await import("../../operations/suites/write-cases.js");
      return {
        ...(await editCases(repo, checkedName(params.name), edits, { ...options, ...writer })),
        remarks,
      };
    },
  ),
  writing(
    {
      ...WRITE,
      method: "PUT",
      summary: "Replace all cases",
      body: z.strictObject({
        rows,
        ifDigest: z
          .string()
          .nullable()
          .optional()
          .describe("Refuses the edit unless the suite still has this digest; null, unless there is none."),
        message,
        dryRun,
      }),
    },
    async (repo, { params, body: { rows, ...options }, writer, remarks }) => {
      const { replaceCases } = await import("../../operations/suites/write-cases.js");
      return {
        ...(await replaceCases(repo, checkedName(params.name), rows, { ...options, ...writer })),
        remarks,
      };
    },
  ),
  reading(
    {
      method: "POST",
      path: "/prompts/{name}/cases/parse",
      summary: "Read a data file's rows, and write nothing",
      body: z.strictObject({
        file: z.string().describe("Its name, whose ending tells the format."),
        content: z.base64(),
      }),
      answer: parsed,
    },
    async (store, { params, body: { file, content } }) => {
      const { parseCases } = await import("../../operations/suites/list-cases.js");
      return parseCases(
        withCheckout(store).repo,
        checkedName(params.name),
        file,
        Buffer.from(content, "base64"),
      );
    },
  ),
];

function withCheckout(store: Store): Store {
  if (store.repo.git.location.root !== undefined) return store;
  throw new NotFoundError("this server has no checkout, and so no cases", {
    hint: "ask a server that runs in a clone",
  });
}
