/** Names the rules by which this build reads prompt files. `scripts/rules-id.ts` derives it from their source. */
export declare const RULES_ID: string;
