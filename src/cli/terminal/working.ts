import { UsageError } from "../../base/errors.js";
import { isOn } from "../../base/switches.js";
import type { WorkingVersions } from "../../operations/working/versions.js";
import type { Session } from "./session.js";

/** The files as if saved, where `--working` or `PROMPTS_WORKING` asks for that. `rival` is a flag that reads something else. */
export async function workingVersions(
  session: Session,
  flag: boolean | undefined,
  rival?: string,
): Promise<WorkingVersions | undefined> {
  if (flag && rival)
    throw new UsageError(`--working reads the files as they are, and ${rival} does not`, {
      hint: "give one of the two",
    });
  if (rival || !(flag || isOn(process.env.PROMPTS_WORKING))) return undefined;
  const { WorkingVersions } = await import("../../operations/working/versions.js");
  return WorkingVersions.read(await session.repo());
}
