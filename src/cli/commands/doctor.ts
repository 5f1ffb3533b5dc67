import { count } from "../../base/text.js";
import { type Diagnosis, doctor } from "../../operations/doctor/doctor.js";
import type { Session, View } from "../terminal/session.js";

export async function run(session: Session): Promise<void> {
  const diagnosis = await doctor(session.cwd, session.repoOptions);
  if (!diagnosis.ok) process.exitCode = 1;
  await session.print(diagnosis, present);
}

function present({ engine, checked, findings }: Diagnosis, { chalk }: View): string[] {
  const labels = { fault: chalk.red("fault:"), warning: chalk.yellow("warning:") };
  const details = findings.flatMap(({ level, message, hint, commands }) => [
    "",
    ...message.split("\n").map((line) => (/^\S/.test(line) ? `${labels[level]} ${line}` : line)),
    ...hint.split("\n").map((line) => `${chalk.dim("hint:")} ${line}`),
    ...commands.map((command) => `  ${chalk.bold(command)}`),
  ]);
  const faults = findings.filter(({ level }) => level === "fault").length;
  const warned = findings.length > faults ? `, and ${count(findings.length - faults, "warning")}` : "";
  const { prompts, versions, tags } = checked;
  return [
    `Git engine: ${engine.name} (${engine.reason})`,
    `Checked ${count(prompts, "prompt")}, ${count(versions, "version")} and ${count(tags, "tag")}.`,
    ...details,
    ...(details.length > 0 ? [""] : []),
    `Found ${faults > 0 ? count(faults, "fault") : "no fault"}${warned}.`,
  ];
}
