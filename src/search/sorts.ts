import type { SortKey } from "../core/expression.ts";
import { parseSort } from "../expressions/sorting.ts";
import { Fault } from "./faults.ts";
import { findWord } from "./values.ts";

/** Sort keys by their words in a form. */
export type Sorts = { readonly [word: string]: SortKey };

/** How `sort` is written, for a message or a description. */
export function sortAdvice(sorts: Sorts): string {
  const words = Object.keys(sorts).join(", ");
  return words
    ? `Give any of ${words}, with commas between them and - before one for descending`
    : "Leave it out, since this search has no sorts";
}

/** Reads text such as `-length,Title`. */
export function readSort(text: string, sorts: Sorts): SortKey[] {
  const keys = new Map<string, SortKey[]>();
  for (const piece of text.split(",").map((each) => each.trim()).filter(Boolean)) {
    const word = findWord(Object.keys(sorts), piece.replace(/^[-+]/, ""));
    if (word === undefined) throw new Fault(sortAdvice(sorts));
    // Sorting by the same word a second time cannot change the order.
    if (!keys.has(word)) keys.set(word, parseSort(piece.startsWith("-") ? `-${word}` : word, sorts));
  }
  return [...keys.values()].flat();
}
