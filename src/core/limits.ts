import { LimitExceededError } from "./errors.ts";

/** How deep criteria, expressions, subqueries and JSON values may nest. It keeps recursion far from the stack's end. */
const MAX_DEPTH = 500;

/** The longest page cursor, in characters. */
export const MAX_CURSOR_LENGTH = 16_384;

/** The longest text that `parseSort` reads, in characters. */
export const MAX_SORT_LENGTH = 1024;

/** Throws when `depth` is past {@link MAX_DEPTH}. */
export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new LimitExceededError(`Cannot nest more than ${MAX_DEPTH} deep: flatten the input`);
}
