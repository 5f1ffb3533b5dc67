import { count, listOf } from "../../base/text.js";
import { type Diagnosis, doctor } from "../../operations/doctor/doctor.js";
import type { Finding } from "../../operations/doctor/finding.js";
import type { Session, View } from "../terminal/session.js";

export async function run(session: Session): Promise<void> {
  const diagnosis = await doctor(session.cwd, session.repoOptions);
  if (!diagnosis.ok) process.exitCode = 1;
  await session.print(diagnosis, present);
}

function present({ engine, checked, findings }: Diagnosis, { chalk }: View): string[] {
  const labels = { fault: chalk.red("fault:"), warning: chalk.yellow("warning:"), note: chalk.dim("note:") };
  const details = findings.flatMap(({ level, message, hint, commands }) => [
    "",
    ...message.split("\n").map((line) => (/^\S/.test(line) ? `${labels[level]} ${line}` : line)),
    ...hint.split("\n").map((line) => `${chalk.dim("hint:")} ${line}`),
    ...commands.map((command) => `  ${chalk.bold(command)}`),
  ]);
  const total = (wanted: Finding["level"]): number => findings.filter(({ level }) => level === wanted).length;
  const faults = total("fault");
  const others = (["warning", "note"] as const).filter(total).map((level) => count(total(level), level));
  const { prompts, versions, tags } = checked;
  return [
    `Git engine: ${engine.name} (${engine.reason})`,
    `Checked ${count(prompts, "prompt")}, ${count(versions, "version")} and ${count(tags, "tag")}.`,
    ...details,
    ...(details.length > 0 ? [""] : []),
    `Found ${faults > 0 ? count(faults, "fault") : "no fault"}${others.length > 0 ? `, and ${listOf(others)}` : ""}.`,
  ];
}
