/**
 * Reads the cells of Bun's `raw()` on PostgreSQL. In a binary result a few types are in the server's binary form, and
 * all others are text.
 *
 * @module
 */

import { hex } from "../core/spelling.ts";
import { parseAsBun } from "./bun_postgres_values.ts";
import { type CellFormat, padded, shortestFloat, viewOf } from "./cells.ts";

const BYTEA = 17;
const MICROSECONDS_A_DAY = 86_400_000_000n;

/** The calendar repeats after 400 years, which have this many days. */
const DAYS_A_CYCLE = 146_097;

function clockText(microseconds: number): string {
  const seconds = Math.floor(microseconds / 1e6), fraction = microseconds % 1e6;
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => padded(part, 2)).join(":");
  return fraction ? `${clock}.${padded(fraction, 6).replace(/0+$/, "")}` : clock;
}

/** A timestamp is a count of microseconds from the year 2000. */
function timestampText(bytes: Uint8Array, offset: string): string {
  const count = viewOf(bytes).getBigInt64(0);
  if (count === 2n ** 63n - 1n) return "infinity";
  if (count === -(2n ** 63n)) return "-infinity";
  const sinceMidnight = (count % MICROSECONDS_A_DAY + MICROSECONDS_A_DAY) % MICROSECONDS_A_DAY;
  const days = Number((count - sinceMidnight) / MICROSECONDS_A_DAY), cycles = Math.floor(days / DAYS_A_CYCLE);
  // The server's years reach further than a Date's, so whole cycles are counted apart.
  const date = new Date(Date.UTC(2000, 0, 1 + days - cycles * DAYS_A_CYCLE));
  const year = date.getUTCFullYear() + 400 * cycles;
  const day = `${padded(year > 0 ? year : 1 - year, 4)}-${padded(date.getUTCMonth() + 1, 2)}-${
    padded(date.getUTCDate(), 2)
  }`;
  return `${day} ${clockText(Number(sinceMidnight))}${offset}${year > 0 ? "" : " BC"}`;
}

const NEGATIVE = 0x4000;
const NOT_FINITE: Readonly<Record<number, string>> = { 0xc000: "NaN", 0xd000: "Infinity", 0xf000: "-Infinity" };

/** A numeric is a header and digits in base 10,000, of which the first has the power `weight`. */
function numericText(bytes: Uint8Array): string {
  const view = viewOf(bytes);
  const count = view.getUint16(0), weight = view.getInt16(2), sign = view.getUint16(4), scale = view.getUint16(6);
  if (NOT_FINITE[sign]) return NOT_FINITE[sign];
  const digitsAt = (at: number): string => padded(at >= 0 && at < count ? view.getUint16(8 + 2 * at) : 0, 4);
  let whole = "", fraction = "";
  for (let at = 0; at <= weight; at++) whole += digitsAt(at);
  for (let at = weight + 1; fraction.length < scale; at++) fraction += digitsAt(at);
  const unsigned = (whole.replace(/^0+/, "") || "0") + (scale ? "." + fraction.slice(0, scale) : "");
  return sign === NEGATIVE ? "-" + unsigned : unsigned;
}

/** An array is a header, the length and first index of each dimension, and then each item after its size. */
function arrayText(bytes: Uint8Array, readItem: (bytes: Uint8Array) => unknown): string {
  const view = viewOf(bytes);
  const dimensions = Array.from({ length: view.getInt32(0) }, (_, at) => ({
    length: view.getInt32(12 + 8 * at),
    first: view.getInt32(16 + 8 * at),
  }));
  let position = 12 + 8 * dimensions.length;
  function nextItem(): unknown {
    const size = view.getInt32(position);
    position += 4;
    return size < 0 ? "NULL" : readItem(bytes.subarray(position, position += size));
  }
  const nextList = (depth: number): string =>
    `{${
      Array.from({ length: dimensions[depth]?.length ?? 0 }, () =>
        dimensions[depth + 1] ? nextList(depth + 1) : nextItem())
    }}`;
  const bounds = dimensions.map(({ first, length }) => `[${first}:${first + length - 1}]`).join("");
  return (dimensions.every(({ first }) => first === 1) ? "" : bounds + "=") + nextList(0);
}

const int4 = (bytes: Uint8Array): number => bytes[0]! << 24 | bytes[1]! << 16 | bytes[2]! << 8 | bytes[3]!;
const float4 = (bytes: Uint8Array): number => shortestFloat(viewOf(bytes).getFloat32(0));

/** By type: reads the binary form as the server's text, or as the number that this spells. */
const BINARY: Readonly<Record<number, (bytes: Uint8Array) => string | number>> = {
  16: (bytes) => bytes[0] ? "t" : "f",
  17: (bytes) => "\\x" + hex(bytes),
  23: int4,
  700: float4,
  701: (bytes) => viewOf(bytes).getFloat64(0),
  1007: (bytes) => arrayText(bytes, int4),
  1021: (bytes) => arrayText(bytes, float4),
  1083: (bytes) => clockText(Number(viewOf(bytes).getBigInt64(0))),
  1114: (bytes) => timestampText(bytes, ""),
  1184: (bytes) => timestampText(bytes, "+00"),
  1700: numericText,
};

/** Gives the reader of a column of the type `oid`. Its cells are Buffers, whose `toString` decodes UTF-8. */
export function postgresCellReader(
  oid: number,
  { kind, isBinary, bigint }: CellFormat,
): (bytes: Uint8Array) => unknown {
  if (isBinary && oid === BYTEA && kind !== "text") return (bytes) => bytes;
  const read = isBinary && BINARY[oid] || ((bytes: Uint8Array): string => bytes.toString());
  if (kind === "any") return (bytes) => parseAsBun(oid, `${read(bytes)}`, bigint, bytes);
  return kind === "text" ? (bytes) => `${read(bytes)}` : read;
}
