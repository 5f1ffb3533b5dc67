import { ConflictError, UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import type { Repo } from "../../store/repo/repo.js";
import { hasPrice } from "../models/prices.js";
import { workingTree } from "../suites/files.js";
import { filesNamedBy } from "../suites/find.js";
import type { Job } from "./jobs.js";
import { evaluatorsOf } from "./plan.js";

export async function requirePrices(repo: Repo, models: Iterable<string>): Promise<void> {
  const unpriced: string[] = [];
  for (const model of models) if (!(await hasPrice(model))) unpriced.push(model);
  if (unpriced.length === 0) return;
  throw new UsageError(
    `${repo.option("maxCost")} cannot be kept, since ${listOf(unpriced)} has no known price`,
    {
      hint: `leave it out; ${repo.option("dryRun", true)} counts the calls`,
    },
  );
}

/** A command runs in the checkout. With a suite from a commit, the run would be filed under files that it did not use. */
export async function requireCommandFiles(repo: Repo, { suite, files }: Job): Promise<void> {
  if (files.where === "") return;
  const words = evaluatorsOf(suite).flatMap((evaluator) =>
    evaluator.kind === "command" ? evaluator.command : [],
  );
  const textOf = (bytes: Buffer | undefined) => bytes?.toString("latin1").replaceAll("\r\n", "\n");
  for (const path of (await filesNamedBy(words, suite.file, files)).values()) {
    if (textOf(await files.read(path)) === textOf(await workingTree(repo).read(path))) continue;
    throw new ConflictError(
      `the suite${files.where} runs ${path}, and the checkout's differs from the one there`,
      {
        hint: "run this in a checkout that has that file as the commit does",
      },
    );
  }
}
