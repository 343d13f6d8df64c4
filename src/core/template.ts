import { forDialect, type PerDialect, unsupported } from "./dialect.ts";
import type { Writer } from "./writer.ts";

/**
 * SQL around some operands. It is given a stand-in for each, which it may repeat, reorder or leave out: an operand is
 * written, and its values are bound, at each place where its stand-in ends up.
 */
export type Template = (...operands: string[]) => string;

/** Says that a database has no way to write something, and what to do instead. */
export interface Refusal {
  readonly advice: string;
}

/** How each dialect spells a function or a condition. */
export type Spellings = PerDialect<Template | Refusal>;

/** Writes `template` with its `count` operands, each of which `write` gives by its position. */
export function fillTemplate(template: Template, count: number, write: (at: number) => string): string {
  // No name or literal holds NUL, so it can mark the stand-ins.
  const pieces = template(...Array.from({ length: count }, (_, at) => `\0${at}\0`)).split("\0");
  let text = pieces[0]!;
  for (let i = 1; i < pieces.length; i += 2) text += write(+pieces[i]!) + pieces[i + 1]!;
  return text;
}

/** The template with which the dialect spells `name`. It throws if the dialect refuses. */
export function templateFor(w: Writer, name: string, spellings: Spellings): Template {
  const spelling = forDialect(w.dialect, spellings);
  if (typeof spelling === "function") return spelling;
  throw unsupported(w.dialect, name, spelling.advice);
}
