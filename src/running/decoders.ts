import { DECIMAL, isDay, type ValueKind } from "../core/value_type.ts";
import { unhex } from "../rendering/spelling.ts";

/** Turns what a driver gave, never null, into a value of one kind; or gives `undefined` if it does not fit. */
export type Decoder = (cell: unknown) => unknown;

const WHOLE = /^-?\d+(\.0*)?$/;
const CLOCK =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d{1,3})\d*)? ?(?:Z|([+-])(\d\d):?(\d\d)?:?(\d\d)?)?)?$/;

function toTimestamp(cell: unknown): Date | undefined {
  if (cell instanceof Date) return Number.isNaN(+cell) ? undefined : cell;
  const parts = typeof cell === "string" && CLOCK.exec(cell);
  if (!parts || !isDay(parts[1])) return undefined;
  const [, day, minute = "00:00", second = ":00", fraction = "", sign, hours = 0, minutes = 0, seconds = 0] = parts;
  const offset = (+hours * 3600 + +minutes * 60 + +seconds) * (sign === "-" ? -1000 : 1000);
  const time = Date.parse(`${day}T${minute}${second}.${fraction.padEnd(3, "0")}Z`) - offset;
  return Number.isNaN(time) ? undefined : new Date(time);
}

/** The digits of a number that a driver has not rounded. */
function digitsOf(cell: unknown): string | undefined {
  const exact = typeof cell === "bigint" || Number.isSafeInteger(cell) || typeof cell === "number" && cell % 1;
  return exact ? `${cell}` : undefined;
}

const TRUTHS: ReadonlyMap<string, boolean> = /* @__PURE__ */ new Map([["t", true], ["1", true], ["f", false], [
  "0",
  false,
]]);

/** The decoder of each kind. Each reads the server's text, and whatever a driver makes of it without loss. */
export const DECODERS: Readonly<Record<ValueKind, Decoder>> = {
  integer(cell) {
    const number = typeof cell === "bigint" || typeof cell === "string" && WHOLE.test(cell) ? Number(cell) : cell;
    return Number.isSafeInteger(number) ? number : undefined;
  },
  bigint(cell) {
    const digits = typeof cell === "string" ? cell : digitsOf(cell);
    return digits && WHOLE.test(digits) ? BigInt(digits.split(".")[0]!) : undefined;
  },
  real(cell) {
    const number = typeof cell === "bigint" || DECIMAL.accepts(cell) ? Number(cell) : cell;
    return Number.isFinite(number) ? number : undefined;
  },
  decimal: (cell) =>
    DECIMAL.accepts(cell) ? cell : typeof cell === "bigint" || Number.isFinite(cell) ? `${cell}` : undefined,
  text: (cell) => typeof cell === "string" ? cell : digitsOf(cell),
  // MySQL's BIT(1) arrives as one byte.
  boolean: (cell) =>
    typeof cell === "boolean" ? cell : TRUTHS.get(cell instanceof Uint8Array ? cell.join() : `${cell}`),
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
