/** Values that have no column beside them, written so that MySQL keeps them whole. */

import { bind } from "./binding.ts";
import type { Expression } from "./expression.ts";
import type { Writer } from "./writer.ts";

/** Longer text may take more than 64 kB. */
const LONGEST_BARE = 16_383;

/** It is never computed, and is there for its type: the longest that text can have. */
const LONGEST_TEXT = "space(16777216)";

/**
 * Binds `given` with no column beside it. MySQL gives such a placeholder a type of its own choice, which in a union or a
 * derived table cuts a value at 64 kB, takes bytes for text, and on Bun drops trailing spaces.
 */
export function bindWhole(w: Writer, target: Expression, given: unknown): string {
  const placeholder = bind(w, target, given, "alone"), sent = w.parameters.values.at(-1);
  // A cast has given it a type already.
  if (w.dialect.id !== "mysql" || placeholder.startsWith("cast(")) return placeholder;
  if (sent instanceof Uint8Array) {
    const long = `ifnull(${placeholder}, cast(${LONGEST_TEXT} as binary))`;
    return `cast(${sent.length > LONGEST_BARE ? long : placeholder} as binary)`;
  }
  if (typeof sent !== "string") return placeholder;
  if (sent.length > LONGEST_BARE) return `concat(ifnull(${placeholder}, ${LONGEST_TEXT}))`;
  return sent.endsWith(" ") ? `concat(${placeholder})` : placeholder;
}
