import type { Fragments } from "../../core/fragments/fragments.js";
import type { Files } from "../../core/parse/read-prompt.js";
import type { PlanOptions } from "../../core/plan/files.js";
import type { Bump } from "../../core/version/bump.js";
import type { VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { FragmentChange } from "../fragments/changes.js";

/** What all the files of one gathering share. */
export interface Gathering extends PlanOptions {
  store: Store;
  checkout: Checkout;
  contents: Files;
  fragments: Fragments;
  fragmentChanges: ReadonlyMap<string, FragmentChange>;
  bump?: Bump;
  /** Names that the user means to take back into use. */
  revived: ReadonlySet<string>;
  /** Highest versions by name, where they are at hand. They spare an unchanged file the reading of its record. */
  newestByName: ReadonlyMap<string, VersionRecord>;
  /** The prompt whose name differs from this one only by letter case. */
  caseTwinOf(name: string): Promise<string | undefined>;
}
