import { CommanderError } from "commander";
import { AmbiguousError, asPromptsError, stacksOf, UsageError } from "../base/errors.js";
import { isOn } from "../base/switches.js";
import { type Invocation, parseCommandLine } from "./program.js";
import { COMPLETE } from "./terminal/completion-word.js";
import { EXIT_BY_CODE, EXIT_INTERRUPTED } from "./terminal/exit-codes.js";
import { Session } from "./terminal/session.js";

/** Runs one command line to its end. A failure is printed and sets the exit code; it is not thrown. */
export async function run(argv: readonly string[]): Promise<void> {
  if (argv[0] === COMPLETE) return (await import("./completion/complete.js")).complete(argv.slice(1));
  let session = new Session({ json: argv.includes("--json") });
  try {
    const invocation = parseCommandLine(argv);
    if (!invocation) return;
    session = new Session(invocation.flags);
    await dispatch(session, invocation);
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return;
    if (thrown instanceof Error && thrown.name === "ExitPromptError") {
      process.exitCode = EXIT_INTERRUPTED;
      return;
    }
    const error = thrown instanceof CommanderError ? usageError(thrown) : asPromptsError(thrown);
    process.exitCode = EXIT_BY_CODE[error.code];
    session.fail(error);
    if (isOn(process.env.PROMPTS_DEBUG)) session.say("note", stacksOf(thrown));
  } finally {
    await session.close();
  }
}

async function dispatch(session: Session, { load, args, flags }: Invocation): Promise<void> {
  const handler = await load();
  // Commander has checked the flags against the command's definition, which is where their types come from.
  const invoke = (): Promise<void> => handler(session, args, flags as never);
  try {
    await invoke();
  } catch (error) {
    if (!(error instanceof AmbiguousError && session.interactive)) throw error;
    session.picked = await (await import("./terminal/questions.js")).pick("Which prompt?", error.candidates);
    await invoke();
  }
}

function usageError({ code, message }: CommanderError): UsageError {
  const [problem = "", suggestion] = message.replace(/^error: /, "").split("\n");
  const meant = suggestion?.replace(/^\(Did(.*)\)$/, "did$1");
  return new UsageError(code === "commander.help" ? "a command is missing" : problem, {
    hint: meant ?? "add --help to see the usage, with examples",
  });
}
