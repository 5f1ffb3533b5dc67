import { asPromptsError } from "../../base/errors.js";

/** Something wrong, and how to mend it. Only a fault makes `doctor` fail, and a note needs no mending. */
export interface Finding {
  level: "fault" | "warning" | "note";
  message: string;
  hint: string;
  /** To be run in this order. Empty where the hint asks for an edit. */
  commands: string[];
}

export function fault(message: string, hint: string, ...commands: string[]): Finding {
  return { level: "fault", message, hint, commands };
}

export function warning(message: string, hint: string, ...commands: string[]): Finding {
  return { level: "warning", message, hint, commands };
}

export function note(message: string, hint: string): Finding {
  return { level: "note", message, hint, commands: [] };
}

/** A check that cannot finish has found something too, and the others still run. One cause is one finding. */
export async function catchingFaults(check: () => Promise<Finding[]>): Promise<Finding[]> {
  try {
    return await check();
  } catch (error) {
    return [
      fault(
        `a check could not finish: ${asPromptsError(error).message}`,
        "`git fsck` names what is damaged; delete any object file that it calls corrupt, and `git fetch --refetch` brings back what was pushed",
      ),
    ];
  }
}
