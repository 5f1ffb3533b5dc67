import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** One line of the report. The ratio must stay under its target, or with `atLeast`, over it. */
export interface Figure {
  name: string;
  ratio: number;
  target?: number;
  atLeast?: boolean;
  detail: string;
}

export const SCRATCH = mkdtempSync(join(tmpdir(), "prompts-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

export const CLI = resolve("bin/prompts.js");

/**
 * Nothing of the machine's: NODE_EXTRA_CA_CERTS alone would add to every Node start, and flatter each ratio. The code
 * cache, in TMPDIR, starts empty.
 */
export const ENV = { PATH: process.env.PATH, HOME: SCRATCH, TMPDIR: SCRATCH, GIT_CONFIG_NOSYSTEM: "1" };
writeFileSync(
  join(SCRATCH, ".gitconfig"),
  "[user]\nname = Dev\nemail = dev@example.com\n[init]\ndefaultBranch = main\n",
);

export function run(
  cwd: string,
  [command = "", ...args]: readonly string[],
  options: { input?: Buffer; env?: object } = {},
): Buffer {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    input: options.input,
    env: { ...ENV, ...options.env },
    maxBuffer: 1 << 30,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${stdout}${stderr}`);
  return stdout;
}

export const prompts = (...args: string[]): string[] => [process.execPath, CLI, ...args];

export interface Job {
  cwd: string;
  command: readonly string[] | ((round: number) => readonly string[]);
  env?: object;
  /** Not timed. */
  prepare?: (round: number) => void;
}

export const BARE_NODE: Job = { cwd: SCRATCH, command: [process.execPath, "-e", "0"] };

/** Each job's median in milliseconds. The jobs take turns, so a slow moment of the machine hits all alike. */
export function time<Name extends string>(
  jobs: Record<Name, Job>,
  rounds = 15,
  warming = 1,
): Record<Name, number> {
  const entries = Object.entries<Job>(jobs).map(([name, job]) => ({ name, job, samples: [] as number[] }));
  for (let round = 0; round < warming + rounds; round++) {
    for (const { job, samples } of entries) {
      job.prepare?.(round);
      const command = typeof job.command === "function" ? job.command(round) : job.command;
      const start = performance.now();
      run(job.cwd, command, job);
      if (round >= warming) samples.push(performance.now() - start);
    }
  }
  const medians = entries.map(({ name, samples }) => [
    name,
    samples.sort((a, b) => a - b)[samples.length >> 1],
  ]);
  return Object.fromEntries(medians);
}

export function compared(name: string, measured: number, reference: number, target?: number): Figure {
  return {
    name,
    ratio: measured / reference,
    target,
    detail: `${measured.toFixed(0)} ms against ${reference.toFixed(0)} ms`,
  };
}

/** On Linux `maxRSS` starts from the parent's, so the kernel's own figure for the process comes first. */
const PEAK_PROBE = `process.on("exit", () => {
  const fs = require("node:fs");
  const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "";
  fs.writeSync(1, " " + (status.match(/VmHWM:\\s*([0-9]+)/)?.[1] ?? process.resourceUsage().maxRSS));
});`;

export function peakMegabytes({ cwd, env }: Pick<Job, "cwd" | "env">, ...args: string[]): number {
  const probe = join(SCRATCH, "peak.cjs");
  writeFileSync(probe, PEAK_PROBE);
  const printed = run(cwd, [process.execPath, "--require", probe, CLI, ...args], { env }).toString();
  return Number(printed.split(" ").at(-1)) / 1024;
}
