import { ownValue } from "../../../base/json.js";

import { assign, translateAppend, translateAssignment } from "./assignments.js";
import { Evaluator, nameOf } from "./evaluate.js";
import { not } from "./liquid/conditions.js";
import { MISSING, type Value } from "./liquid/values.js";
import { type Statements, translateLoop } from "./loops.js";

import type { Pass } from "./pass.js";
import { type Arguments, inOrder } from "./python/context.js";
import { shown } from "./python/texts.js";
import type { Macro, Scope } from "./scope.js";
import { type Expression, parseAssignment, parseExpression } from "./syntax/expressions.js";
import { refuse } from "./syntax/refusal.js";
import type { Tag } from "./syntax/tags.js";
import { type Block, mentions, type Node } from "./syntax/tree.js";

/** The tags that reach into other templates. */
export interface OtherFiles {
  include(translator: TemplateTranslator, scope: Scope, head: string): void;
  importMacros(translator: TemplateTranslator, scope: Scope, tag: Tag): void;
  block(translator: TemplateTranslator, scope: Scope, block: Block): void;
}

/** Translates a template's nodes. Macros are written out where they are called. */
export class TemplateTranslator implements Statements {
  private readonly expanding = new Set<Node[]>();

  constructor(
    readonly context: Pass,
    private readonly others: OtherFiles,
  ) {}

  evaluator(scope: Scope): Evaluator {
    return new Evaluator(this.context, scope, (macro, args) => this.expand(macro, args, scope));
  }

  within(scope: Scope, nodes: Node[]): void {
    const { out } = this.context;
    const body = out.apart(() => this.translate(scope, nodes));
    for (const [name, outer] of scope.inherited) out.assign(name, outer);
    out.place(body);
  }

  translate(scope: Scope, nodes: Node[]): void {
    const { context } = this;
    const { out } = context;
    for (const node of nodes) {
      if (node.type === "text") out.written.push({ text: node.text });
      else if (node.type === "gap") out.written.push(node);
      else if (node.type === "comment") out.comment(node.text);
      else {
        context.at((node.type === "block" ? node.branches[0] : node).place, () =>
          out.names.during(() => {
            if (node.type === "output") this.output(scope, parseExpression(node.source));
            else if (node.type === "block") this.block(scope, node);
            else this.tag(scope, node);
          }),
        );
      }
    }
  }

  expand(macro: Macro, args: Arguments, caller: Scope): void {
    if (this.expanding.has(macro.body)) refuse("a macro that calls itself cannot be written out");
    this.context.countExpansion();
    const parameters = macro.parameters.map(parameterOf);
    const values = inOrder(
      parameters.map(({ name }) => name),
      args,
    );
    const scope = macro.scope.inner(caller);
    for (const [at, { name, fallback }] of parameters.entries()) {
      this.pass(
        scope,
        name,
        values[at] ?? (fallback ? this.evaluator(scope).value(fallback) : MISSING),
        macro.body,
      );
    }
    this.expanding.add(macro.body);
    try {
      this.within(scope.inner(), macro.body);
    } finally {
      this.expanding.delete(macro.body);
    }
  }

  /** Gives a body a named value. A name or a literal is simply written in its place, if nothing can change it. */
  private pass(scope: Scope, name: string, value: Value, body: Node[]): void {
    const isSteady = value.form === "chain" && value.filters.length === 0 && !value.head.includes("forloop");
    if (isSteady && !mentions(body, /^(?:set|do|include)\b/)) scope.alias(name, value);
    else this.context.out.assign(scope.bindAs(name, this.context.out.names.borrow(name), value), value);
  }

  private output(scope: Scope, node: Expression): void {
    const evaluator = this.evaluator(scope);
    const called = node.type === "CallExpression" ? evaluator.definition(node.callee) : undefined;
    if (node.type === "CallExpression" && called && "macro" in called)
      this.expand(called.macro, evaluator.arguments(node.args), scope);
    else this.context.out.print(shown(this.context, evaluator.value(node)));
  }

  private tag(scope: Scope, tag: Tag): void {
    const { context } = this;
    const { name, rest } = tag;
    if (name === "set") {
      const { assignee, value } = parseAssignment(rest);
      translateAssignment(context, this.evaluator(scope), scope, assignee, value);
    } else if (name === "do") translateAppend(context, this.evaluator(scope), parseExpression(rest));
    else if (name === "print") this.output(scope, parseExpression(rest));
    else if ((name === "break" || name === "continue") && rest === "" && scope.isAssigned("loop"))
      context.out.tag(name);
    else if (name === "include") this.others.include(this, scope, rest);
    else if (name === "import" || name === "from") this.others.importMacros(this, scope, tag);
    else
      refuse(
        name === "extends"
          ? "it must come before all else"
          : "Jinja has no such tag here, or Liquid has nothing like it",
      );
  }

  private block(scope: Scope, block: Block): void {
    const [{ name, rest, body }] = block.branches;
    const translations: Record<string, () => void> = {
      if: () => this.conditional(scope, block),
      for: () => translateLoop(this, scope, block),
      set: () => this.capture(scope, rest, body),
      with: () => this.withNames(scope, rest, body),
      filter: () => this.context.out.print(this.filtered(scope, rest, body)),
      macro: () => this.define(scope, rest, body),
      block: () => this.others.block(this, scope, block),
      autoescape: () =>
        /^false$/i.test(rest)
          ? this.within(scope.inner(), body)
          : refuse("values are never escaped in a prompt"),
    };
    (ownValue(translations, name) ?? refuse("Liquid has nothing like it"))();
  }

  private conditional(scope: Scope, { branches }: Block): void {
    const { context } = this;
    const { out } = context;
    const hasElsif = branches.some(({ name }) => name === "elif");
    let end = "endif";
    // Nothing can stand between a branch and its `elsif`, so what any condition needs comes first.
    const tags = branches.map(({ name, rest, place }) =>
      context.at(place, () => {
        if (name === "else") return name;
        const node = parseExpression(rest.replace(/:$/, ""));
        const condition = this.evaluator(scope).condition(node);
        if (hasElsif || node.type !== "UnaryExpression")
          return `${name === "if" ? name : "elsif"} ${out.condition(condition)}`;
        end = "endunless";
        return `unless ${out.condition(not(condition))}`;
      }),
    );
    const ways = branches.map(({ body }, at) => () => {
      out.tag(tags[at] ?? "");
      this.translate(scope, body);
    });
    scope.branch(branches.at(-1)?.name === "else" ? ways : [...ways, () => {}]);
    out.tag(end);
  }

  private capture(scope: Scope, head: string, body: Node[]): void {
    const { out } = this.context;
    const [target = "", ...filters] = head.split("|");
    const assignee = parseExpression(target);
    if (assignee.type !== "Identifier" || filters.length > 0) {
      assign(
        this.context,
        this.evaluator(scope),
        scope,
        assignee,
        this.filtered(scope, filters.join("|") || "string", body),
      );
      return;
    }
    const written = out.apart(() => this.within(scope.inner(), body));
    out.block("capture", scope.bind(assignee.value, { kind: "text", isSure: true }), () =>
      out.place(written),
    );
  }

  private filtered(scope: Scope, filters: string, body: Node[]): Value {
    const inner = scope.inner();
    inner.alias(
      "__body__",
      this.context.out.captured("text", () => this.within(scope.inner(), body)),
    );
    return this.evaluator(inner).value(parseExpression(`__body__ | ${filters}`));
  }

  private withNames(scope: Scope, head: string, body: Node[]): void {
    const call = parseExpression(`names(${head})`);
    const { positional, named } = this.evaluator(scope).arguments(
      call.type === "CallExpression" ? call.args : [call],
    );
    if (positional.length > 0) refuse("it takes only pairs of a name and a value");
    const inner = scope.inner();
    for (const [name, value] of named) this.pass(inner, name, value, body);
    this.within(inner.inner(), body);
  }

  private define(scope: Scope, head: string, body: Node[]): void {
    const call = parseExpression(head);
    const name = call.type === "CallExpression" && nameOf(call.callee);
    if (!name) refuse("a macro needs a name and brackets");
    if (mentions(body, /\b(?:varargs|kwargs)\b/)) refuse("a macro needs a name for each of its arguments");
    scope.define(name, { macro: { parameters: call.args, body, scope } });
  }
}

function parameterOf(node: Expression): { name: string; fallback?: Expression } {
  if (node.type === "KeywordArgumentExpression") return { name: node.key.value, fallback: node.value };
  return { name: nameOf(node) ?? refuse("a macro's parameter must be a name") };
}
