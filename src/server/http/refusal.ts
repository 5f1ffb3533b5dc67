import { asPromptsError, type ErrorCode, InvalidError, type Problem } from "../../base/errors.js";
import type { GateRefusal } from "../../core/results/gate.js";
import { GateError } from "../../operations/gate/gate-error.js";

const STATUS_BY_CODE = {
  usage: 400,
  ambiguous: 400,
  bad_json: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  too_large: 413,
  invalid: 422,
  storage: 500,
  internal: 500,
  network: 502,
  unavailable: 503,
} as const satisfies Record<ErrorCode, number> & Record<string, number>;

export type FailureCode = keyof typeof STATUS_BY_CODE;
export const FAILURE_CODES = Object.keys(STATUS_BY_CODE) as FailureCode[];

/** A failure that only HTTP has. All others are the operations' own errors. */
export class Refusal extends Error {
  constructor(
    readonly code: Exclude<FailureCode, ErrorCode>,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Whatever was thrown, before an API puts it in its own shape. */
export interface Failure {
  status: number;
  code: FailureCode;
  message: string;
  hint: string | null;
  problems?: readonly Problem[];
  gate?: readonly GateRefusal[];
}

/** A failure of the process that writes, which has worked out its status already. */
export class RelayedFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof RelayedFailure) return thrown.failure;
  const error = thrown instanceof Refusal ? thrown : asPromptsError(thrown);
  const { code, message, hint = null } = error;
  const problems = error instanceof InvalidError ? error.problems : undefined;
  const gate = error instanceof GateError ? error.gate : undefined;
  return { status: STATUS_BY_CODE[code], code, message, hint, problems, gate };
}

/** For clients that show one string and nothing else. */
export function sentenceOf({ message, hint }: Failure): string {
  return hint ? `${message} (${hint})` : message;
}

export function readOnly(): Refusal {
  return new Refusal("forbidden", "this server is read-only", "write to a server that runs in a clone");
}
