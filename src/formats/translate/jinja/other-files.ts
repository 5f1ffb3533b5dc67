import { LIMITS } from "../../../base/limits.js";
import { fragmentNameFault, includeTag } from "../../../core/fragments/names.js";
import type { Included, TranslateOptions } from "../translated.js";
import { addOnce } from "../translation.js";
import type { Pass } from "./pass.js";
import { type Macro, Scope } from "./scope.js";
import type { OtherFiles, TemplateTranslator } from "./statements.js";
import { refuse } from "./syntax/refusal.js";
import type { Tag } from "./syntax/tags.js";
import { type Block, type Branch, type Node, treeOf } from "./syntax/tree.js";

/** An included template, translated by itself. */
export interface Fragment {
  text: string;
  pass: Pass;
}

const FILE = String.raw`(?<quote>["'])(?<file>(?:(?!\k<quote>).)*)\k<quote>`;
const CONTEXT = String.raw`(?:\s+(?<context>with|without)\s+context)?$`;
const EXTENDS = new RegExp(`^${FILE}$`);
const INCLUDE = new RegExp(String.raw`^${FILE}(?<mayLack>\s*ignore\s+missing)?${CONTEXT}`);
const IMPORT = new RegExp(
  String.raw`^${FILE}\s*(?:as\s+(?<module>\w+)|import\s+(?<names>[\w\s,]+?))${CONTEXT}`,
);

/** `include`, `import` and `extends`. Only an include can stay a file of its own. */
export class Templates implements OtherFiles {
  /** The bodies of each block, from the last template to extend another down to the first. */
  private blocks = new Map<string, Node[][]>();
  private root: Scope | undefined;
  private readonly open: string[] = [];

  constructor(
    private readonly find: TranslateOptions["include"],
    /** Gives nothing for a template that makes sense only where it is included. */
    private readonly asFragment: (included: Included) => Fragment | undefined,
  ) {}

  /** Translates a whole template, with the one that it extends. */
  translate(translator: TemplateTranslator, scope: Scope, nodes: Node[]): void {
    const outer = [this.blocks, this.root] as const;
    [this.blocks, this.root] = [new Map(), scope];
    try {
      translator.within(scope, this.withParent(translator.context, nodes));
    } finally {
      [this.blocks, this.root] = outer;
    }
  }

  include(translator: TemplateTranslator, scope: Scope, head: string): void {
    const { context: pass } = translator;
    const { file = "", mayLack, context } = partsOf(INCLUDE, head);
    if (mayLack && !this.find?.(file)) {
      pass.warn("there is no such file, so nothing stands here");
      return;
    }
    const included = this.found(file);
    const fragment =
      context === "without" || fragmentNameFault(included.fragment) ? undefined : this.asFragment(included);
    if (!fragment || !fits(fragment, pass, scope)) {
      const inner = (context === "without" ? blindScope(pass) : scope).inner(scope);
      this.reading(pass, included, (nodes) => this.translate(translator, inner, nodes));
      return;
    }
    pass.out.written.push({ code: includeTag(included.fragment) });
    for (const [name, text] of [...fragment.pass.fragments, [included.fragment, fragment.text] as const])
      pass.fragments.set(name, text);
    for (const warning of fragment.pass.warnings) addOnce(pass.warnings, warning);
  }

  importMacros(translator: TemplateTranslator, scope: Scope, { rest }: Tag): void {
    const { context: pass } = translator;
    const { file = "", module: moduleName, names = "", context } = partsOf(IMPORT, rest);
    const module = (context === "with" ? scope : blindScope(pass)).inner(scope);
    this.reading(pass, this.found(file), (nodes) => {
      const code = nodes.filter((node) => node.type === "tag" || node.type === "block");
      if (!code.every((node) => /^(?:macro|import|from)$/.test(tagOf(node)?.name ?? "")))
        refuse(`${file} holds more than macros`);
      translator.translate(module, code);
    });
    if (moduleName) scope.define(moduleName, { module });
    for (const entry of names.split(",").filter((one) => one.trim() !== "")) {
      const [name = "", alias = name] = entry.trim().split(/\s+as\s+/);
      scope.define(alias, module.definition(name) ?? refuse(`${file} has no macro ${name}`));
    }
  }

  /** A block is a macro without parameters, in which `super` is the body that it replaces. */
  block(translator: TemplateTranslator, scope: Scope, { branches: [{ rest, body }] }: Block): void {
    const [name = "", ...options] = rest.split(/\s+/);
    const seen = options.includes("scoped") ? scope : (this.root ?? scope);
    const macro = (this.blocks.get(name) ?? [body]).reduceRight<Macro | undefined>((replaced, nodes) => {
      const inner = seen.inner();
      if (replaced) inner.define("super", { macro: replaced });
      return { parameters: [], body: nodes, scope: inner };
    }, undefined);
    if (macro) translator.expand(macro, { positional: [], named: new Map() }, scope);
  }

  /** Of a template that extends another, only its blocks and its definitions count. */
  private withParent(pass: Pass, nodes: Node[]): Node[] {
    for (const { rest, body } of blocksIn(nodes)) {
      const [name = ""] = rest.split(/\s/);
      this.blocks.set(name, [...(this.blocks.get(name) ?? []), body]);
    }
    const at = nodes.findIndex((node) => tagOf(node)?.name === "extends");
    const tag = nodes[at];
    if (tag?.type !== "tag") return nodes;
    const definitions = nodes.slice(at + 1).filter((node) => (tagOf(node)?.name ?? "block") !== "block");
    const parent = pass.at(tag.place, () => {
      const other = definitions
        .map(tagOf)
        .find((one) => !/^(?:set|macro|import|from)$/.test(one?.name ?? ""));
      if (other) refuse(`${other.place.construct} stands outside its blocks`);
      return this.reading(pass, this.found(partsOf(EXTENDS, tag.rest).file ?? ""), (inner) =>
        this.withParent(pass, inner),
      );
    });
    return [...nodes.slice(0, at), ...definitions, ...(parent ?? [])];
  }

  private found(name: string): Included {
    return this.find?.(name) ?? refuse(`there is no template ${name} among the files`);
  }

  private reading<Result>(pass: Pass, { source, file }: Included, use: (nodes: Node[]) => Result): Result {
    if (this.open.includes(file)) refuse(`${file} takes in itself`);
    if (this.open.length >= LIMITS.includeDepth)
      refuse(`templates are nested more than ${LIMITS.includeDepth} levels deep`);
    pass.countExpansion();
    const nodes = treeOf(source, file);
    pass.facts.addWordsOf(nodes);
    this.open.push(file);
    try {
      return use(nodes);
    } finally {
      this.open.pop();
    }
  }
}

function partsOf(pattern: RegExp, head: string): Record<string, string | undefined> {
  return pattern.exec(head)?.groups ?? refuse("the other template's name must be written out in quotes");
}

function tagOf(node: Node): Tag | undefined {
  return node.type === "block" ? node.branches[0] : node.type === "tag" ? node : undefined;
}

function blocksIn(nodes: Node[]): Branch[] {
  const branches = nodes.flatMap((node) => (node.type === "block" ? node.branches : []));
  return branches.flatMap((branch) => [
    ...(branch.name === "block" ? [branch] : []),
    ...blocksIn(branch.body),
  ]);
}

function blindScope({ facts, out }: Pass): Scope {
  return Object.assign(new Scope(facts, out.names), { seesInputs: false });
}

/** Whether the fragment means here what it means by itself. If so, what it shows of its values holds here too. */
function fits({ pass: inner }: Fragment, { facts, out }: Pass, scope: Scope): boolean {
  for (const word of inner.facts.words) facts.words.add(word);
  for (const name of inner.out.names.given) {
    if (facts.words.has(name)) return false;
    out.names.given.add(name);
  }
  return [...inner.facts.inputs].every((name) => {
    const value = scope.read(name);
    const assumed = inner.facts.at(name).kind;
    for (const [origin, shown] of inner.facts.evidence) {
      const isOfIt = value.origin !== undefined && origin.split(/[.[]/)[0] === name;
      if (isOfIt && (shown !== "bool" || value.origin === name))
        facts.see({ origin: value.origin + origin.slice(name.length) }, shown);
    }
    const isAlike =
      assumed === "unknown"
        ? value.kind !== "bool" && value.kind !== "float"
        : value.kind === assumed || (value.kind === "unknown" && assumed !== "bool");
    return value.form === "chain" && value.head === name && isAlike && !scope.definition(name);
  });
}
