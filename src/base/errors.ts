export type ErrorCode =
  "usage" | "ambiguous" | "not_found" | "invalid" | "conflict" | "storage" | "network" | "internal";

/** A failure that the user can act on: `message` says what is wrong, `hint` what to do next. */
export abstract class PromptsError extends Error {
  abstract readonly code: ErrorCode;
  readonly hint: string | undefined;

  constructor(message: string, options: { hint?: string; cause?: unknown } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.hint = options.hint;
  }

  toJSON(): { code: ErrorCode; message: string; hint: string | null } {
    return { code: this.code, message: this.message, hint: this.hint ?? null };
  }
}

export class UsageError extends PromptsError {
  override readonly name = "UsageError";
  readonly code = "usage";
}

/** The prompt's name was left out, and several prompts fit. */
export class AmbiguousError extends PromptsError {
  override readonly name = "AmbiguousError";
  readonly code = "ambiguous";

  constructor(
    message: string,
    readonly candidates: readonly string[],
    options?: { hint?: string },
  ) {
    super(message, options);
  }
}

export class NotFoundError extends PromptsError {
  override readonly name = "NotFoundError";
  readonly code = "not_found";
}

/** One fault or warning in a file, or in the values given for a prompt's inputs. */
export interface Problem {
  message: string;
  hint?: string;
  file?: string;
  line?: number;
  column?: number;
  /** Such as `modelParameters.temperature` or `messages[1].content`. */
  field?: string;
  /** For a fault in a fragment: the includes that lead to it, outermost first, each as `file:line`. */
  includedFrom?: string[];
}

/** What is wrong, and for a fragment, how it was reached. */
export function messageOf({ message, includedFrom }: Problem): string {
  return includedFrom ? `${message} (included from ${includedFrom.join(" → ")})` : message;
}

export function describeProblem(problem: Problem): string {
  const { file, line, column } = problem;
  const message = messageOf(problem);
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return place ? `${place}: ${message}` : message;
}

export class InvalidError extends PromptsError {
  override readonly name = "InvalidError";
  readonly code = "invalid";

  constructor(readonly problems: readonly Problem[]) {
    const hints = new Set(problems.flatMap((problem) => problem.hint ?? []));
    super(problems.map(describeProblem).join("\n"), { hint: [...hints].join("\n") || undefined });
  }

  override toJSON(): ReturnType<PromptsError["toJSON"]> & { problems: readonly Problem[] } {
    return { ...super.toJSON(), problems: this.problems };
  }
}

export class ConflictError extends PromptsError {
  override readonly name = "ConflictError";
  readonly code = "conflict";
}

/** Git or the disk failed, or what is stored is damaged. */
export class StorageError extends PromptsError {
  override readonly name = "StorageError";
  readonly code = "storage";
}

/** A remote could not be reached, or refused. */
export class NetworkError extends PromptsError {
  override readonly name = "NetworkError";
  readonly code = "network";
}

/** A bug of ours. Its `cause` is what was thrown. */
export class InternalError extends PromptsError {
  override readonly name = "InternalError";
  readonly code = "internal";

  constructor(override readonly cause: Error) {
    super(`this is a bug in git-prompts: ${cause}`, {
      hint: "please report it with its stack, which is in the error's `cause`; PROMPTS_DEBUG=1 makes a command print it",
    });
  }
}

/** The stack of an error, and of each cause behind it. */
export function stacksOf(error: unknown): string {
  const chain = new Set<Error>();
  for (let link = error; link instanceof Error && !chain.has(link); link = link.cause) chain.add(link);
  return Array.from(chain, (link) => link.stack ?? String(link)).join("\ncaused by ");
}

/** The `ENOENT`-style code of an error that came from the operating system. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

const HINT_BY_SYSTEM_CODE: Record<string, string> = {
  ENOSPC: "free some disk space, then try again",
  EDQUOT: "free some disk space, then try again",
  EROFS: "the file system is read-only; work in a writable clone",
  EACCES: "check who owns that path, and its permissions",
  EPERM: "check who owns that path, and its permissions",
};

/** The language's own errors tell of wrong code. Those with a `code` come from Node, which also throws them for bad data. */
function isBug(error: unknown): error is Error {
  if (!(error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError))
    return false;
  return !("code" in error) || error.code === "ERR_INVALID_ARG_TYPE";
}

/** Gives whatever was thrown one of our codes, for the faces to present. */
export function asPromptsError(error: unknown): PromptsError {
  if (error instanceof PromptsError) return error;
  if (isBug(error)) return new InternalError(error);
  const message = error instanceof Error ? error.message : String(error);
  return new StorageError(message, { hint: HINT_BY_SYSTEM_CODE[systemCode(error) ?? ""], cause: error });
}
