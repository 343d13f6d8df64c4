import { parseArrayText } from "../core/array_text.ts";
import { unhex } from "../core/spelling.ts";

const BOOLEAN = 16, BYTEA = 17, INT8 = 20;
const NUMBERS = [21, 23, 26, 28, 29, 700, 701], JSONS = [114, 3802], TIMES = [1082, 1114, 1184];

/** The type of an array's items, where those are not strings. */
const ITEM_TYPES: Readonly<Record<number, number>> = {
  199: 114,
  1000: 16,
  1001: 17,
  1005: 21,
  1007: 23,
  1011: 28,
  1012: 29,
  1016: 20,
  1021: 700,
  1022: 701,
  1028: 26,
  1115: 1114,
  1182: 1082,
  1185: 1184,
  3807: 3802,
};

/** The built-in types whose text may look like an array's and is not one: names, strings, XML and lines. */
const LOOKALIKES = [19, 25, 142, 628, 1042, 1043];

/** Bun parses arrays of built-in types only, and all of those have a number below this. */
const FIRST_CUSTOM_TYPE = 10_000;

function isArray(oid: number, text: string): boolean {
  // A multirange is in braces too, and its first range follows unquoted.
  return oid < FIRST_CUSTOM_TYPE && !LOOKALIKES.includes(oid) && /^(\[[-\d:[\]]+=)?\{(?![[(])/.test(text);
}

function toDate(text: string): Date | number {
  if (text.endsWith("infinity")) return text.startsWith("-") ? -Infinity : Infinity;
  const [day, clock = "00:00:00"] = text.split(" ");
  const [time, sign = "+", offset = "00"] = clock.split(/([+-])/);
  const [hours = 0, minutes = 0, seconds = 0] = offset.split(":").map(Number);
  const offsetMs = (sign === "+" ? 1000 : -1000) * (3600 * hours + 60 * minutes + seconds);
  return new Date(Date.parse(`${day}T${time}Z`) - offsetMs);
}

/**
 * What Bun itself makes of a cell, for an untyped column in a result that was read as bytes. `buffer` is any Buffer,
 * and stands in for that class, which is no global of the language.
 */
export function parseAsBun(oid: number, text: string, bigint: boolean, buffer: Uint8Array): unknown {
  if (oid === BOOLEAN) return text === "t";
  if (oid === BYTEA) return (buffer.constructor as Uint8ArrayConstructor).from(unhex(text.slice(2)));
  if (oid === INT8) return bigint ? BigInt(text) : text;
  if (NUMBERS.includes(oid)) return Number(text);
  if (JSONS.includes(oid)) return JSON.parse(text);
  if (TIMES.includes(oid)) return toDate(text);
  if (!isArray(oid, text)) return text;
  const itemType = ITEM_TYPES[oid];
  return parseArrayText(text, (item) => itemType ? parseAsBun(itemType, item, bigint, buffer) : item);
}
