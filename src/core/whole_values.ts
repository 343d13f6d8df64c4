/** Values that have no column beside them, written so that MySQL keeps them whole. */

import { addParameter, toBindable } from "./binding.ts";
import { formOf } from "./conversion.ts";
import type { Expression } from "./expression.ts";
import type { Writer } from "./writer.ts";

/** Longer text may take more than 64 kB. */
const LONGEST_BARE = 16_383;

/** It is never computed, and is there for its type: the longest that text can have. */
const LONGEST_TEXT = "space(16777216)";

/**
 * Binds `given` with no column beside it. MySQL gives such a placeholder a type of its own choice, which in a union or a
 * derived table cuts a value at 64 kB, takes bytes for text, and on Bun drops trailing spaces. With the `use` of
 * `"stored"`, the value is first cut to what its column would hold.
 */
export function bindWhole(w: Writer, target: Expression, given: unknown, use: "alone" | "stored"): string {
  const sent = toBindable(w, target, given, use), bare = addParameter(w, target, sent);
  const placeholder = formOf(w, target._type).typed?.(bare, sent, "alone", target._computed) ?? bare;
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
