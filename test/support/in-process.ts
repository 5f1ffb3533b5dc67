import { AsyncLocalStorage } from "node:async_hooks";
import childProcess from "node:child_process";
import { EventEmitter } from "node:events";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import realProcess from "node:process";
import { PassThrough } from "node:stream";

/**
 * Runs the CLI from source, inside the test's process. Each command has an environment, a working folder, streams,
 * signals and an exit code of its own. They follow its asynchronous calls, so commands can overlap, and the test
 * itself goes on seeing the real process. A command ends when `run` returns: it does not wait for timers, as a
 * process would.
 */
const current = new AsyncLocalStorage<NodeJS.Process>();

const loadCli = async () => (await import("../../src/cli/run.js")).run;
const loadWriter = async () => (await import("../../src/server/writer/child.js")).takeWrites;

/** Gives what the tests use of a child process. */
export function startInProcess(args: string[], dir: string, env: NodeJS.ProcessEnv, load = loadCli) {
  const streams = { stdin: new PassThrough(), stdout: new PassThrough(), stderr: new PassThrough() };
  const signals = new EventEmitter();
  const child = Object.assign(new EventEmitter(), streams, {
    kill: (signal = "SIGTERM") => signals.emit(signal),
    send: (message: unknown) => void listening.then((emit) => emit("message", structuredClone(message))),
    disconnect: () => void listening.then((emit) => emit("disconnect")),
  });
  const parent = AsyncLocalStorage.snapshot();
  // As with a real channel, messages wait for a listener, and arrive within the command.
  const listening = new Promise<(...event: [string, unknown?]) => void>((resolve) =>
    signals.on("newListener", (name) => {
      const within = AsyncLocalStorage.snapshot();
      if (name === "message") resolve((...event) => within(() => signals.emit(...event)));
    }),
  );

  void load()
    .then(async (run) => {
      const began = performance.now();
      const own = processWith({
        ...streams,
        env: Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined)),
        exitCode: 0,
        cwd: () => dir,
        uptime: () => (performance.now() - began) / 1000,
        on: signals.on.bind(signals),
        once: signals.once.bind(signals),
        off: signals.off.bind(signals),
        removeAllListeners: signals.removeAllListeners.bind(signals),
        connected: true,
        send: (message: unknown) => parent(() => child.emit("message", structuredClone(message))),
      });
      // What the test writes arrives within the command.
      const emit = streams.stdin.emit.bind(streams.stdin);
      streams.stdin.emit = (...event) => current.run(own, emit, ...event);
      await current.run(own, run, args);
      signals.emit("exit");
      streams.stdout.end();
      streams.stderr.end();
      // A child's output has all been read by the time that it closes.
      setImmediate(() => child.emit("close", own.exitCode, null));
    })
    .catch((error) => child.emit("error", error));
  return child;
}

function processWith(members: object): NodeJS.Process {
  return Object.create(realProcess, Object.getOwnPropertyDescriptors(members));
}

/** Within a command, `object[key]` is what `own` makes of that command's process. */
function redirect<T extends object>(object: T, key: keyof T, own: (process: NodeJS.Process) => unknown) {
  let real = object[key];
  Object.defineProperty(object, key, {
    configurable: true,
    get() {
      const process = current.getStore();
      return process ? own(process) : real;
    },
    set(value) {
      real = value;
    },
  });
}

redirect(globalThis, "process", (own) => own);
// Node's own modules, and packages that import `node:process`, do not go through the global.
for (const key of ["env", "cwd", "stdin", "stdout", "stderr"] as const)
  redirect(realProcess, key, (own) => own[key]);

// These ask the operating system, and not `process`.
const { writeSync } = fs;
const { homedir, tmpdir } = os;
Object.assign(os, {
  homedir: () => current.getStore()?.env.HOME ?? homedir(),
  tmpdir: () => current.getStore()?.env.TMPDIR ?? tmpdir(),
});
Object.assign(fs, {
  writeSync(fd: number, bytes: Uint8Array, offset?: number, ...rest: number[]) {
    const own = current.getStore();
    if (!own || fd > 2) return writeSync(fd, bytes, offset, ...rest);
    const written = Buffer.from(bytes).subarray(offset);
    const stream = fd === 1 ? own.stdout : own.stderr;
    if (!stream.writableEnded) stream.write(written);
    return written.length;
  },
});
// Only a server forks, for its writes, and it has no build to start here.
const { fork } = childProcess;
Object.assign(childProcess, {
  fork(program: string, args: string[], options: childProcess.ForkOptions) {
    const own = current.getStore();
    return own ? startInProcess(args, own.cwd(), own.env, loadWriter) : fork(program, args, options);
  },
});
syncBuiltinESMExports();
