import { InvalidError, UsageError } from "../../base/errors.js";
import { figure } from "../../base/limits.js";
import { printable } from "../../base/text.js";
import { dollars, duration } from "../../core/report/amounts.js";
import type { Values } from "../../core/template/values.js";
import { whyNoCase } from "../../formats/providers/answer-as-case.js";
import type { SavedCase } from "../../operations/models/cases.js";
import { type RunResult, runPrompt } from "../../operations/models/run.js";
import { findSubject, type Subject, WORKING } from "../../operations/models/subject.js";
import { isPath, pathFromRoot } from "../../operations/read/files.js";
import { nameAt } from "../../store/worktree/working-files.js";
import { STDERR, write } from "../terminal/output.js";
import type { Session } from "../terminal/session.js";
import { promptAt } from "../terminal/typed-file.js";
import { namingValueFlags, type ValueFlags, valuesFrom } from "../terminal/values.js";

interface Flags extends ValueFlags {
  case?: string;
  model?: string;
  saveCase?: boolean;
  key?: string;
}

const TRUNCATED = {
  message: "the answer is cut short, as it reached the token limit",
  hint: "raise max_tokens in the prompt's file",
};

const loadCases = () => import("../../operations/models/cases.js");

export async function run(session: Session, [reference]: string[], flags: Flags): Promise<void> {
  if (flags.model?.trim() === "")
    throw new UsageError("--model takes a model's name", { hint: "such as --model openai/gpt-4o-mini" });
  const subject = await subjectFor(session, reference, flags);
  const values = await valuesFor(session, subject, flags);
  if (flags.saveCase) await (await loadCases()).requireSavable(await session.repo(), subject, values);

  const result = await namingValueFlags(() => ask(session, subject, values, flags.model));
  if (!session.json) await printFigures(session, result);
  if (result.ending === "truncated") session.warn(TRUNCATED);
  // The answer was paid for, so `--json` gives it with its problems, and not an error in its place.
  if (result.problems.length > 0) {
    process.exitCode = 1;
    if (!session.json) session.fail(new InvalidError(result.problems));
  }
  const savedCase = flags.saveCase ? await save(session, subject, values, result) : undefined;
  if (session.json) session.printJson({ ...result, savedCase });
}

async function valuesFor(session: Session, subject: Subject, flags: Flags): Promise<Values> {
  const given = await valuesFrom(session, flags, subject.prompt);
  if (flags.case === undefined) return given;
  const { valuesOfCase } = await loadCases();
  return { ...(await valuesOfCase(await session.repo(), subject, flags.case)), ...given };
}

async function save(
  session: Session,
  subject: Subject,
  values: Values,
  result: RunResult,
): Promise<SavedCase | null> {
  const { saveCase } = await loadCases();
  const reason = whyNoCase(result);
  if (reason) {
    process.exitCode = 1;
    session.say("error", reason);
    return null;
  }
  const saved = await saveCase(await session.repo(), subject, values, result);
  session.say("note", `added ${saved.name} to ${saved.file}`);
  return saved;
}

async function subjectFor(session: Session, reference: string | undefined, flags: Flags): Promise<Subject> {
  const options = { key: flags.key, picked: session.picked };
  if (reference === undefined || !isPath(reference, session.cwd))
    return findSubject(await session.repo(), reference, options);
  const prompt = await promptAt(session, reference);
  // A file can be run anywhere, but only a prompt of the repo has a suite.
  const repo = flags.case !== undefined || flags.saveCase ? await session.repo() : undefined;
  const name = repo && nameAt(repo, pathFromRoot(repo, reference, session.cwd));
  return repo && name ? findSubject(repo, name, options) : { name: reference, version: WORKING, prompt };
}

async function ask(session: Session, subject: Subject, values: Values, model?: string): Promise<RunResult> {
  const printer = session.json ? undefined : new AnswerPrinter(session);
  session.progress(`waiting for ${model ?? subject.prompt.model}`);
  const result = await runPrompt(subject, values, {
    model,
    onText: printer && ((text) => printer.add(text)),
    onWarning: (warning) => session.warn(warning),
    onRetry: (reason, waitMs) => session.say("note", `${reason}; trying again in ${duration(waitMs)}`),
  }).finally(() => printer?.end());
  for (const { name, arguments: given } of printer ? result.toolCalls : [])
    session.printContent(`${JSON.stringify({ tool: name, arguments: given })}\n`);
  return result;
}

/** Prints an answer as it comes, and ends its last line. */
class AnswerPrinter {
  /** The first half of a line end or of a character, which cannot be printed alone. */
  private held = "";
  private isInLine = false;

  constructor(private readonly session: Session) {}

  add(piece: string): void {
    const text = this.held + piece;
    this.held = /[\r\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    this.session.printContent(text.slice(0, text.length - this.held.length));
    this.isInLine = !text.endsWith("\n");
  }

  end(): void {
    if (this.isInLine) this.session.printContent(`${this.held}\n`);
  }
}

async function printFigures(
  session: Session,
  { name, version, model, usage, cost, ms }: RunResult,
): Promise<void> {
  const figures = [
    version === WORKING ? `${name} (not saved)` : `${name} ${version}`,
    model,
    usage ? `${figure(usage.inputTokens)} tokens in, ${figure(usage.outputTokens)} out` : "tokens unknown",
    cost === null ? "cost unknown" : dollars(cost),
    duration(ms),
  ];
  const { chalk } = await session.view(STDERR);
  session.progress("");
  write(STDERR, `${chalk.dim(printable(figures.join(" · ")))}\n`);
}
