export const LANGUAGES = ["jinja", "handlebars", "mustache", "format-string"] as const;
export type Language = (typeof LANGUAGES)[number];

/** What `--from` can say of a file, beside a vendor's name. */
export const FILE_FORMATS = [
  ...(["openai", "anthropic", "langchain", "dotprompt", "prompty", "markdown"] as const),
  ...LANGUAGES,
  "text",
] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];
