// scripts/fields.ts writes this from fields.ts, so that reading a prompt loads none of that table's prose.

/** Digests are taken over this order, so it is part of the storage format. Other keys follow, sorted. */
export const FIELD_ORDER = [
  "name",
  "description",
  "kind",
  "scope",
  "templateFormat",
  "model",
  "modelParameters",
  "messages",
  "inputs",
  "outputs",
  "responseFormat",
  "tools",
  "demonstrations",
  "promptingTechnique",
  "parameters",
  "metadata",
  "testData",
  "evaluators",
];
