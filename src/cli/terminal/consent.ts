import { UsageError } from "../../base/errors.js";
import type { Session } from "./session.js";

/** Asks before something is deleted. A script is never asked: it has to say `--yes`. */
export async function hasConsent(
  session: Session,
  question: string,
  { yes }: { yes?: boolean },
): Promise<boolean> {
  if (yes) return true;
  if (!session.interactive)
    throw new UsageError(`${question} There is no terminal to ask in`, { hint: "add --yes" });
  const agreed = await (await import("./questions.js")).confirm(question);
  if (!agreed) session.remark({ level: "note", message: "nothing was deleted" });
  return agreed;
}
