import type { Change } from "../version/bump.js";
import { byField, byName, identifierOf, majorIfRemoved, type Rule, type Side, whole } from "./rules.js";

export const inputs: Rule = byName(
  identifierOf,
  byField(
    {
      type: whole("major"),
      optional: optionality,
      fields: whole("major"),
      lookups: whole("major"),
      default: majorIfRemoved("patch"),
    },
    whole("patch"),
  ),
);

function optionality(path: string, before: Side, after: Side): Change[] {
  if (Boolean(before) === Boolean(after)) return whole("patch")(path, before, after);
  return whole("major")(path, Boolean(before), Boolean(after));
}
