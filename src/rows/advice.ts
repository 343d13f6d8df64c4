/** What to tell the user of a cell that cannot be read: the declaration that would read it, and never the cell. */

import { itemsOf } from "../core/array_text.ts";
import { isDecimalText } from "../core/kinds/numbers.ts";
import type { ValueType } from "../core/value_type.ts";
import { decoderOf, DECODERS } from "./decoders.ts";

/** How PostgreSQL starts a time under a DateStyle other than ISO. */
const OTHER_DATE_STYLE = /^\d\d[/.-]\d\d[/.-]\d{4}|^[A-Z][a-z]{2} [A-Z\d]/;

/** As seconds this would be in the year 5138, and as milliseconds it is in 1973. */
const LEAST_MILLISECONDS = 1e11;

function isNumeric(cell: unknown): boolean {
  return typeof cell === "number" || typeof cell === "bigint" || isDecimalText(cell);
}

/**
 * Whether a number is likelier a Julian day since 1585, or a date's digits such as 20240301, than a count since 1970.
 * As a count it would be read, without an error, as a time in 1970 or in the 2600s.
 */
export function isCalendarNumber(number: number): boolean {
  const isJulianDay = number >= 2_300_000 && number < 2_550_000;
  return isJulianDay || /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d[0-5]\d[0-5]\d)?$/.test(`${number}`);
}

/** The maker that reads `cell` whole. */
function makerFor(cell: unknown): string {
  if (cell instanceof Uint8Array) return "blob()";
  if (typeof cell === "boolean") return "boolean()";
  if (DECODERS.integer(cell) !== undefined) return "integer()";
  if (DECODERS.bigint(cell) !== undefined) return "bigint()";
  if (DECODERS.real(cell) !== undefined) return "real() or decimal()";
  return typeof cell === "string" ? "text()" : "column()";
}

function adviceForTime({ kind, storedAs }: ValueType, cell: unknown): string | undefined {
  if (DECODERS.timestamp(cell)) {
    return kind === "date"
      ? "it has a time of day, so declare it timestamp()"
      : "it is no number, so leave out storedAs";
  }
  if (isNumeric(cell) && !isCalendarNumber(Number(cell))) {
    const form = Math.abs(Number(cell)) < LEAST_MILLISECONDS ? "epochSeconds" : "epochMilliseconds";
    const fits = Math.abs(Number(cell)) < 253402300800000 && storedAs?.[0] !== form;
    return fits ? `it is a number, so declare it timestamp().storedAs("${form}")` : undefined;
  }
  if (typeof cell !== "string" || !OTHER_DATE_STYLE.test(cell)) return undefined;
  return "the server writes times in another DateStyle, so set DateStyle to ISO for the database or role, " +
    "or if the column holds text declare it text()";
}

function adviceForArray(item: ValueType, cell: unknown): string {
  const items = itemsOf(cell), decode = decoderOf(item);
  if (!Array.isArray(items) || items.some((each) => typeof each === "object" && each)) {
    return "it is not an array of one dimension, so declare it text(), or json() if it is JSON";
  }
  const unread = items.find((each) => each !== null && decode(each) === undefined);
  return unread === undefined
    ? "an item is null, so declare the items nullable()"
    : `among its items, ${adviceFor(item, unread)}`;
}

/** Why `cell` is no value of `type`, and what to declare instead. */
export function adviceFor(type: ValueType, cell: unknown): string {
  const { kind, item, labels, wanted } = type, maker = makerFor(cell);
  if (item) return adviceForArray(item, cell);
  if (labels) return `it is not ${wanted}, so add its label to the enumeration, or declare it text()`;
  if (kind === "boolean") {
    return `it is neither of the values for true and false, so name those with storedAs, or declare it ${maker}`;
  }
  const forTime = (kind === "timestamp" || kind === "date") && adviceForTime(type, cell);
  const escaped = kind === "blob" && typeof cell === "string" ? ", or on PostgreSQL set bytea_output to hex" : "";
  return forTime || `it is not ${wanted}, so declare it ${maker}${escaped}`;
}
