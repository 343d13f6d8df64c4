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

/** What plain strategies say of a function that standard SQL lacks. */
export const NOT_STANDARD: Refusal = { advice: "use the strategy of your database, or the sql tag" };

/** How each dialect spells a function or a condition. */
export type Spellings = PerDialect<Template | Refusal>;

/** The stand-in for the operand at position `at`. No name or literal holds NUL, so that can mark it. */
export function standIn(at: number): string {
  return `\0${at}\0`;
}

/** Puts in place of each stand-in of `text` what `write` gives for its position. */
export function fillStandIns(text: string, write: (at: number) => string): string {
  const pieces = text.split("\0");
  let filled = pieces[0]!;
  for (let i = 1; i < pieces.length; i += 2) filled += write(+pieces[i]!) + pieces[i + 1]!;
  return filled;
}

/** Writes `template` with its `count` operands, each of which `write` gives by its position. */
export function fillTemplate(template: Template, count: number, write: (at: number) => string): string {
  return fillStandIns(template(...Array.from({ length: count }, (_, at) => standIn(at))), write);
}

/** The template with which the dialect spells `name`. It throws if the dialect refuses. */
export function templateFor<T extends (...given: never[]) => unknown = Template>(
  w: Writer,
  name: string,
  spellings: PerDialect<T | Refusal>,
): T {
  const spelling = forDialect(w.dialect, spellings);
  if (typeof spelling === "function") return spelling;
  throw unsupported(w.dialect, name, spelling.advice);
}
