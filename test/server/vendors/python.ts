import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { newFolder } from "../../support/project.js";
import { tool } from "../../support/tools.js";
import { KEY } from "./support.js";

/** Starts a vendor's Python client, and gives a way to evaluate expressions in which it is `client`. */
export function pythonClient(vendor: "langfuse" | "langwatch" | "helicone", url: string, key = KEY) {
  const python = tool("python-vendors", "python");
  if (!python) throw new Error("there is no .tools/python-vendors; `npm run python` installs it");
  const child = spawn(python, [join(import.meta.dirname, "clients.py"), vendor, url, key], {
    cwd: newFolder().dir,
    env: {
      OTEL_SDK_DISABLED: "true",
      LANGSMITH_TRACING: "false",
      LANGWATCH_ENDPOINT: url,
      LANGFUSE_BASE_URL: url,
    },
  });
  onTestFinished(() => void child.kill());
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (expression: string, names: object = {}) => {
    child.stdin.write(`${JSON.stringify([expression, names])}\n`);
    const { value: line, done } = await answers.next();
    if (done) throw new Error(log);
    const { value, error } = JSON.parse(line);
    if (error) throw new Error(error);
    return value;
  };
}
