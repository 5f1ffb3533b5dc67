import { UsageError } from "../base/errors.js";

/** The methods that only a clone has. Types hide them elsewhere, but plain JavaScript may still call them. */
export function refusedMethods(why: string, hint: string) {
  const refuse = async (): Promise<never> => {
    throw new UsageError(why, { hint });
  };
  const tags = {
    list: refuse,
    create: refuse,
    rename: refuse,
    delete: refuse,
    assign: refuse,
    unassign: refuse,
    promote: refuse,
    rollback: refuse,
  };
  return { create: refuse, update: refuse, restore: refuse, delete: refuse, diff: refuse, tags };
}
