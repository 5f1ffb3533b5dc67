import { NotFoundError } from "../../base/errors.js";
import { nearest } from "../../base/text.js";

export function noSuchFragment(name: string, known: Iterable<string>): NotFoundError {
  const meant = nearest(name, known);
  return new NotFoundError(`there is no fragment ${name}`, {
    hint: meant ? `did you mean ${meant}?` : "`prompts status` lists the fragments",
  });
}
