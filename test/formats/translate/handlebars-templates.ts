import fc from "fast-check";
import { joined, TEXT } from "./js-engines.js";

export const PARTIALS = { sign: "Yours,\n{{name}}\n", mark: "{{#if flag}}!{{/if}}" };

/** What `this` is. */
type Context = "top" | "doc" | "scalar";

/** Templates that read `VALUES` by their kinds. `outer` has the contexts that `../` leads to. */
export function handlebars(
  depth: number,
  context: Context = "top",
  outer: Context[] = [],
  loops = 0,
): fc.Arbitrary<string> {
  const fields = context === "scalar" ? ["this"] : ["name", "title", "this.name", "tags.[0]"];
  const above = outer[0] && outer[0] !== "scalar" ? ["../name"] : [];
  const written = [...fields, ...above, "@root.title", "@root.user.name", "@root.tags.length"];
  if (loops > 0) written.push("@index", "@last", ...(loops > 1 ? ["@../index", "@../first"] : []));
  const tested = [
    ...written,
    "@root.other",
    "@root.docs",
    "@root.user",
    ...(context === "scalar" ? [] : ["flag", "tags"]),
  ];
  const trim = fc.constantFrom("", "", "", "~");
  const tag = (inner: string) => fc.tuple(trim, trim).map(([left, right]) => `{{${left}${inner}${right}}}`);
  const leaves = [
    TEXT,
    TEXT,
    // Handlebars adds two numbers up if no text comes before them.
    fc
      .constantFrom(...written)
      .chain(tag)
      .chain((one) => fc.constantFrom(`=${one}`, `${one}=`)),
    fc.constantFrom(...written).map((name) => `={{{${name}}}} `),
    fc.constantFrom("{{! a %} note }}", "{{!-- two\n{{lines}} --}}", " \\{{name}} "),
    ...(context === "scalar"
      ? []
      : [fc.constantFrom("{{> mark}}.", "\n{{> sign}}\n", "\n  {{> sign}}\n", '{{> sign name="Al"}}.')]),
  ];
  if (depth === 0) return joined(fc.oneof(...leaves));

  const same = handlebars(depth - 1, context, outer, loops);
  const inner = (entered: Context, more: number) =>
    handlebars(depth - 1, entered, [context, ...outer], loops + more);
  const block = (helper: string, argument: fc.Arbitrary<string>, body: fc.Arbitrary<string>) =>
    fc
      .tuple(
        argument.chain((name) => tag(`#${helper} ${name}`)),
        body,
        fc.option(
          fc.tuple(fc.constantFrom("else", "else if @root.flag", "else if @root.name").chain(tag), same),
        ),
        tag(`/${helper}`),
      )
      .map((pieces) => pieces.flat().join(""));
  return joined(
    fc.oneof(
      ...leaves,
      block("if", fc.constantFrom(...tested), same),
      block("unless", fc.constantFrom(...tested), same),
      ...(context === "top"
        ? [
            block("each", fc.constantFrom("docs", "docs as |name2 i|"), inner("doc", 1)),
            block("with", fc.constant("user"), inner("doc", 0)),
            block(
              "each",
              fc.constant("labels"),
              inner("scalar", 1).map((body) => `{{@key}}${body}`),
            ),
          ]
        : []),
      ...(context === "scalar" ? [] : [block("each", fc.constant("tags"), inner("scalar", 1))]),
    ),
  );
}
