import { InvalidError } from "../../../base/errors.js";
import { LIMITS } from "../../../base/limits.js";
import type { InputType } from "../../../core/prompt/types.js";
import { allowMissing } from "../missing-values.js";
import type { Included, TranslateOptions, Translator } from "../translated.js";
import { layOut } from "./liquid/layout.js";
import type { Kind } from "./liquid/values.js";
import { type Fragment, Templates } from "./other-files.js";
import { Pass } from "./pass.js";
import { Facts } from "./python/facts.js";
import { Scope } from "./scope.js";
import { TemplateTranslator } from "./statements.js";
import { treeOf } from "./syntax/tree.js";

/** The Liquid relies on these kinds, so a caller's value of another kind must be refused. */
const TYPE_BY_KIND: Partial<Record<Kind, InputType>> = {
  list: "list",
  map: "dict",
  number: "float",
  bool: "bool",
};

/** Far more than a template needs, each pass finding the kinds of one more level of its values. */
const MOST_PASSES = 12;

/** A template for Jinja2 with its default settings. */
export const fromJinja: Translator = (source, options = {}) => {
  const { text, pass } = new Translation(options).of(source);
  if (pass.problems.length > 0) throw new InvalidError(pass.problems);
  const typeOf = (name: string): InputType | undefined =>
    options.inputs?.find(({ identifier }) => identifier === name)?.type ??
    TYPE_BY_KIND[pass.facts.at(name).kind];
  return {
    ...allowMissing(text, pass.fragments, typeOf),
    fragments: pass.fragments,
    warnings: pass.warnings,
  };
};

class Translation {
  /** By file. One that is still being translated has no fragment yet, which ends a cycle. */
  private readonly fragments = new Map<string, Fragment | undefined>();
  private depth = 0;

  constructor(private readonly options: TranslateOptions) {}

  of(source: string, included?: Included): Fragment {
    const nodes = treeOf(source, included?.file);
    // A fragment must come out the same for every prompt that includes it.
    const facts = new Facts(included ? [] : (this.options.inputs ?? []));
    const prefix = included ? `${included.fragment.replace(/\W+/g, "_").replace(/^\d/, "_$&")}_` : "";
    facts.addWordsOf(nodes);
    for (let count = 1; ; count++) {
      const [before, pass] = [facts.state, new Pass(facts, prefix)];
      const templates = new Templates(this.options.include, (other) => this.fragment(other));
      const root = new Scope(facts, pass.out.names);
      templates.translate(new TemplateTranslator(pass, templates), included ? root.inner() : root, nodes);
      if (facts.state === before || count === MOST_PASSES) return { text: layOut(pass.out.written), pass };
    }
  }

  private fragment(included: Included): Fragment | undefined {
    if (!this.fragments.has(included.file) && this.depth < LIMITS.includeDepth) {
      this.fragments.set(included.file, undefined);
      this.depth++;
      const fragment = this.of(included.source, included);
      this.depth--;
      if (fragment.pass.problems.length === 0) this.fragments.set(included.file, fragment);
    }
    return this.fragments.get(included.file);
  }
}
