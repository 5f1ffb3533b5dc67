import { type ChildProcess, spawn } from "node:child_process";
import { systemCode, UsageError } from "../../base/errors.js";
import { type JsonObject, numberFrom, shortened } from "../../base/json.js";
import { type Finding, Undecided } from "../../core/eval/checks.js";
import { EVAL_LIMITS } from "./limits.js";

type Env = NodeJS.ProcessEnv;

/** Addresses, headers and git's settings are among them, since they may hold a password. */
const SECRET_NAME =
  /(?:KEY|TOKEN|SECRET|PASSWORD|CREDENTIAL)S?(?:_|$)|_(?:BASE_URL|HEADERS|PAT)$|^PROMPTS_MODEL_|^GIT_CONFIG_(?:COUNT|VALUE|PARAMETERS)/i;
const KEY_NAME = /(?:KEY|TOKEN)$/i;

/** A shorter value, such as the `none` that a local server takes, turns up in others by chance. */
const SHORTEST_KEY = 12;

/** Also without any variable that holds a copy of a key. */
export function withoutSecrets(env: Env): Env {
  const entries = Object.entries(env).map(([name, value = ""]) => ({ name, value }));
  const keys = entries.filter(({ name, value }) => KEY_NAME.test(name) && value.length >= SHORTEST_KEY);
  const kept = entries.filter(
    ({ name, value }) => !SECRET_NAME.test(name) && !keys.some((key) => value.includes(key.value)),
  );
  return Object.fromEntries(kept.map(({ name, value }) => [name, value]));
}

export function commandSeconds({ PROMPTS_COMMAND_TIMEOUT: written }: Env): number {
  const seconds = written ? numberFrom(written) : EVAL_LIMITS.commandSeconds;
  if (seconds !== undefined && seconds > 0 && seconds <= 86_400) return seconds;
  throw new UsageError("PROMPTS_COMMAND_TIMEOUT must be a number of seconds, up to a day's", {
    hint: "such as PROMPTS_COMMAND_TIMEOUT=300",
  });
}

export interface CommandSetting {
  cwd: string;
  env: Env;
  seconds: number;
  signal: AbortSignal;
}

/**
 * Only an exit is a result. A program that cannot start, hangs or is killed has judged nothing. One that crashes
 * exits 1 too, so where a no would pass, it must come as grep's does: as exit 1, with nothing on stderr.
 */
export function runCommand(
  { command: [program = "", ...args], not }: { command: readonly string[]; not: boolean },
  input: JsonObject,
  { cwd, env, seconds, signal }: CommandSetting,
): Promise<Finding> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    // In a group of its own, so that what it starts can be ended with it.
    const child = spawn(program, args, { cwd, env, detached: process.platform !== "win32" });
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => {
        if (printed[name].length <= EVAL_LIMITS.reasonCharacters) printed[name] += text;
      });
    }
    const kill = (): void => killGroup(child);
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
    };
    const fail = (error: unknown): void => {
      end();
      kill();
      child.stdout.destroy();
      child.stderr.destroy();
      reject(error);
    };
    const onAbort = (): void => fail(signal.reason);
    const late = `${program} did not end within ${seconds} s; PROMPTS_COMMAND_TIMEOUT gives it more`;
    const timer = setTimeout(() => fail(new Undecided(late)), seconds * 1000);
    signal.addEventListener("abort", onAbort);

    child.on("error", (error) =>
      fail(new Undecided(`${program} cannot be started: ${causeOf(error, program)}`)),
    );
    // What it left running would hold its output open.
    child.on("exit", kill);
    child.on("close", (code, killedBy) => {
      end();
      if (code === null) return reject(new Undecided(`${program} was ended by ${killedBy}`));
      const output = [printed.stdout.trim(), printed.stderr.trim()].filter(Boolean).join("\n");
      const reason = shortened(output, EVAL_LIMITS.reasonCharacters) || `${program} exited ${code}`;
      if (not && code !== 0 && (code !== 1 || printed.stderr.trim() !== "")) {
        const rule = "under `not`, only exit 1 with nothing on stderr is a no";
        return reject(new Undecided(`${program} may have crashed (${rule}): ${reason}`));
      }
      resolve({ holds: code === 0, reason });
    });
    // It need not read its input.
    child.stdin.on("error", () => {}).end(`${JSON.stringify(input)}\n`);
  });
}

function killGroup(child: ChildProcess): void {
  try {
    if (process.platform === "win32" || child.pid === undefined) child.kill("SIGKILL");
    else process.kill(-child.pid, "SIGKILL");
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}

function causeOf(error: Error, program: string): string {
  if (systemCode(error) === "EACCES") return "it is not executable";
  if (systemCode(error) !== "ENOENT") return error.message;
  return program.includes("/")
    ? "there is no such file from the suite's folder, or its #! line names a missing program"
    : "it is not on the PATH; write a file beside the suite as ./NAME";
}
