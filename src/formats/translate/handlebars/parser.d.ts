/** Handlebars' parser without its compiler, which would run a template as code. */
declare module "handlebars/dist/cjs/handlebars/compiler/base.js" {
  import "handlebars";

  export function parse(source: string): hbs.AST.Program;
}
