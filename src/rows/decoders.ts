import type { DialectId } from "../core/dialect.ts";
import type { Decoder } from "../core/kinds/kind.ts";
import { isDecimalText } from "../core/kinds/numbers.ts";
import { exactDate } from "../core/microseconds.ts";
import { unhex } from "../core/spelling.ts";
import { isDay, TIMESTAMP, type ValueKind, type ValueType } from "../core/value_type.ts";

const WHOLE = /^-?\d+(\.0*)?$/;
const CLOCK = /^\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)? ?(Z|[+-]\d\d(:?\d\d){0,2})?)?$/;

/** The number that the characters from `start` to `end` spell, or NaN unless they are all digits. */
function digitsAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit < 10)) return NaN;
    number = number * 10 + digit;
  }
  return number;
}

/** Reads by position, which is several times faster than `Date.parse` and the same in every runtime. */
function toTimestamp(cell: unknown): Date | undefined {
  if (cell instanceof Date) return Number.isNaN(+cell) ? undefined : cell;
  if (typeof cell !== "string") return undefined;
  return CLOCK.test(cell) ? readClock(cell, digitsAt(cell, 0, 4)) : readOuterYear(cell);
}

/** In the session's zone, PostgreSQL may write the last hours of 9999 in the next year, and the first of 1 as BC. */
function readOuterYear(cell: string): Date | undefined {
  const late = cell.startsWith("10000-01-01"), early = cell.startsWith("0001-12-31") && cell.endsWith(" BC");
  const text = late ? cell.slice(1) : cell.slice(0, -3);
  const date = (late || early) && CLOCK.test(text) ? readClock(text, late ? 10_000 : 0) : undefined;
  return TIMESTAMP.accepts(date) ? date : undefined;
}

function readClock(cell: string, year: number): Date | undefined {
  const month = digitsAt(cell, 5, 7), day = digitsAt(cell, 8, 10);
  if (!(day && day < 29 && month && month < 13 || isDay(cell.slice(0, 10)))) return undefined;
  // The clock and its offset are both hours, minutes and seconds, of which the last may be missing.
  let at = 11;
  const clock = (): number => {
    let ms = 0;
    for (let unit = 3_600_000, part; (part = digitsAt(cell, at, at + 2)) >= 0; unit /= 60) {
      ms += part * unit;
      at += cell[at + 2] === ":" ? 3 : 2;
    }
    return ms;
  };
  let time = clock(), fraction = 0;
  if (cell[at] === ".") {
    for (let unit = 100_000, digit; (digit = digitsAt(cell, ++at, at + 1)) >= 0; unit = unit / 10 | 0) {
      fraction += digit * unit;
    }
  }
  if (cell[at] === " ") at++;
  time += cell[at++] === "-" ? clock() : -clock();
  // Date.UTC takes a year below 100 to be in the 1900s. The calendar repeats after 400 years, or 146,097 days.
  time += Date.UTC(year + 400, month - 1, day - 146_097) + (fraction / 1000 | 0);
  const microseconds = fraction % 1000;
  return microseconds ? exactDate({ time, microseconds }) : new Date(time);
}

/** The digits of a number that a driver has not rounded. */
function digitsOf(cell: unknown): string | undefined {
  const exact = typeof cell === "bigint" || Number.isSafeInteger(cell) || typeof cell === "number" && cell % 1;
  return exact ? `${cell}` : undefined;
}

const TRUTHS: ReadonlyMap<string, boolean> = /* @__PURE__ */ new Map(
  [["t", true], ["1", true], ["f", false], ["0", false]],
);

function toBoolean(cell: unknown): boolean | undefined {
  if (typeof cell === "boolean") return cell;
  if (!(cell instanceof Uint8Array)) return TRUTHS.get(`${cell}`);
  // MySQL's BIT(1) arrives as one byte, and once it has been through a function as the digit for that byte.
  return cell.length === 1 ? TRUTHS.get(cell[0]! > 1 ? String.fromCharCode(cell[0]!) : `${cell[0]}`) : undefined;
}

/** The decoder of each kind. Each reads the server's text, and whatever a driver makes of it without loss. */
export const DECODERS: Readonly<Record<ValueKind, Decoder>> = {
  integer(cell) {
    const plain = typeof cell === "string" && cell && cell.length < 16 ? digitsAt(cell, 0, cell.length) : NaN;
    if (plain >= 0) return plain;
    const number = typeof cell === "bigint" || typeof cell === "string" && WHOLE.test(cell) ? Number(cell) : cell;
    return Number.isSafeInteger(number) ? number : undefined;
  },
  bigint(cell) {
    if (typeof cell === "bigint") return cell;
    const digits = typeof cell === "string" ? cell : digitsOf(cell);
    return digits && WHOLE.test(digits) ? BigInt(digits.includes(".") ? digits.split(".")[0]! : digits) : undefined;
  },
  real(cell) {
    // Number() also reads blanks and "0x10", but nothing odd that starts with another digit.
    const numeric = typeof cell === "string" ? digitsAt(cell, 0, 1) || isDecimalText(cell) : typeof cell === "bigint";
    const number = numeric ? Number(cell) : cell;
    return Number.isFinite(number) ? number : undefined;
  },
  decimal: (cell) =>
    isDecimalText(cell) ? cell : typeof cell === "bigint" || Number.isFinite(cell) ? `${cell}` : undefined,
  text: (cell) => typeof cell === "string" ? cell : digitsOf(cell),
  boolean: toBoolean,
  date(cell) {
    if (isDay(cell)) return cell;
    const iso = toTimestamp(cell)?.toISOString();
    return iso?.slice(10) === "T00:00:00.000Z" ? iso.slice(0, 10) : undefined;
  },
  timestamp: toTimestamp,
  // SQLite stores the JSON text of a number as that number.
  json: (cell) => JSON.parse(cell instanceof Uint8Array ? new TextDecoder().decode(cell) : `${cell}`),
  blob(cell) {
    if (cell instanceof Uint8Array) return cell.constructor === Uint8Array ? cell : new Uint8Array(cell);
    return typeof cell === "string" && cell.startsWith("\\x") ? unhex(cell.slice(2)) : undefined;
  },
  any: (cell) => cell,
};

/** MySQL's boolean is a small integer, and any but zero is true. */
function toMysqlBoolean(cell: unknown): boolean | undefined {
  return toBoolean(cell) ?? (DECODERS.integer(cell) ? true : undefined);
}

/** The decoder of `type`, before any type handler, for the cells of a database of `dialect`. */
export function decoderOf(type: ValueType, dialect?: DialectId): Decoder {
  if (type.decoder) return type.decoder(decoderOf);
  return type.kind === "boolean" && dialect === "mysql" ? toMysqlBoolean : DECODERS[type.kind];
}
