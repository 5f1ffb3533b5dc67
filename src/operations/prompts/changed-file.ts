// What only a changed file needs, in one module that loads on first use.

export { meaningOf } from "../../core/plan/edit.js";
export { startingPoint } from "../../store/ledger/new-version.js";
export { historyOf } from "./history-facts.js";
