import { unfit } from "../core/part.ts";
import { isPresent } from "./condition.ts";

function escapePattern(text: string): string {
  if (typeof text !== "string") {
    throw unfit("a pattern", isPresent(text) ? "a string" : "a string, or use a WhenPresent condition", text);
  }
  return /[\\%_]/.test(text) ? text.replace(/[\\%_]/g, "\\$&") : text;
}

/**
 * The pattern that finds `text` anywhere, taking its `%`, `_` and `\` literally.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { containing } from "@dynamic-sql/core";
 *
 * assertEquals(containing("100%"), "%100\\%%");
 * ```
 */
export function containing(text: string): string {
  return "%" + escapePattern(text) + "%";
}

/** The pattern that finds `text`, taken literally, at the start. */
export function startingWith(text: string): string {
  return escapePattern(text) + "%";
}

/** The pattern that finds `text`, taken literally, at the end. */
export function endingWith(text: string): string {
  return "%" + escapePattern(text);
}

/** Whether `text` is there and holds more than white space. What is no string passes, to be refused when it is bound. */
export function isNotBlank<T extends string | null | undefined>(text: T): text is NonNullable<T> {
  return typeof text === "string" ? text.trim() !== "" : isPresent(text);
}
