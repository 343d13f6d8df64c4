import type { Writer } from "./writer.ts";

/** Anything that writes itself. */
export interface Writes {
  /** @internal */
  _write(w: Writer): string;
}

/**
 * An expression with the words around it, such as `"age" >= `. An engine pays for each piece that a text is joined from,
 * so a column keeps its phrases whole. A phrase may depend only on the dialect and on the column's own text.
 */
export interface Phrase<Subject = Writes> {
  /** Its place among the phrases that a column keeps. */
  readonly slot: number;
  readonly write: (w: Writer, subject: Subject) => string;
}

let slots = 0;

/** Makes the phrase that `write` writes. Each takes a place on columns for good, so make it once and not for each call. */
export function phrase<Subject>(write: Phrase<Subject>["write"]): Phrase<Subject> {
  return { slot: slots++, write };
}

/** The phrase of an expression between these words. */
export function between(before: string, after = ""): Phrase {
  return phrase((w, subject) => before + subject._write(w) + after);
}

/** An item of a list, after the first. */
export const NEXT: Phrase = /* @__PURE__ */ between(", ");
