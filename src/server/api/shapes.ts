import { z } from "zod";
import { GATE_CAUSES, type GateRefusal } from "../../core/results/gate.js";
import type { NameChanged } from "../../operations/prompts/move.js";
import {
  change,
  jsonObject,
  named,
  problem,
  remarks,
  tagMove,
  version,
  versionWithPrompt,
} from "../../operations/shapes/prompts.js";
import { FAILURE_CODES } from "../http/refusal.js";

export * from "../../operations/shapes/prompts.js";

const review = z
  .object({ branch: z.string(), base: z.string() })
  .optional()
  .describe("Where the edit made no version, and was pushed as this branch for a pull request.");

export const written = named(
  "Written",
  z.object({
    saved: z.array(version.extend({ changes: z.array(change) })).describe("Empty where nothing changed."),
    commit: z.string().nullable(),
    committed: z.array(z.string()),
    releases: z.boolean(),
    pending: z.array(jsonObject).describe("With commitOnly: the versions that merging will bring."),
    tagged: z.array(tagMove),
    review,
    latest: versionWithPrompt
      .nullable()
      .describe("The highest version afterwards, made by this write or not."),
    remarks,
  }),
);

export const retired = named(
  "Retired",
  z.object({
    name: z.string(),
    movedTo: z.string().nullable(),
    recorded: z.boolean(),
    review,
    commit: z.string().nullable(),
    remarks,
  }) satisfies z.ZodType<NameChanged>,
);

export const caller = named(
  "Caller",
  z.object({ name: z.string().nullable(), right: z.enum(["read", "write"]) }),
);

const gateRefusal = named(
  "GateRefusal",
  z.object({
    tag: z.string(),
    name: z.string(),
    version: z.string(),
    against: z.string().nullable(),
    cause: z.enum(GATE_CAUSES),
    cases: z.array(z.string()),
    passed: z.int().nullable(),
    total: z.int().nullable(),
    minPassRate: z.number().nullable(),
    otherHost: z.string().optional(),
    missing: z
      .object({
        reference: z.string(),
        against: z.string().nullable(),
        gateSuite: z.boolean(),
        command: z.string(),
      })
      .nullable()
      .describe("The eval that supplies the missing run."),
  }) satisfies z.ZodType<GateRefusal>,
);

export const failure = named(
  "Failure",
  z.object({
    error: z.object({
      code: z.enum(FAILURE_CODES),
      message: z.string(),
      hint: z.string().nullable(),
      problems: z.array(problem).optional(),
      gate: z.array(gateRefusal).optional().describe("Why a gated tag does not take the versions."),
    }),
  }),
);
