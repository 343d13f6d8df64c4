/** The kinds of value that a column or an expression holds. `"any"` is taken on the user's word. */
export type ValueKind =
  | "integer"
  | "bigint"
  | "real"
  | "decimal"
  | "text"
  | "boolean"
  | "date"
  | "timestamp"
  | "json"
  | "blob"
  | "any";

/** A user's function from one value to another. */
export type Conversion = (value: unknown) => unknown;

/** What values an expression takes, and what happens to them on the way. Decoders live with the code that runs SQL. */
export interface ValueType {
  readonly kind: ValueKind;
  /** What {@link accepts} wants, in words. */
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
  /** The kind's own encoding, applied last. */
  readonly encode?: Conversion | undefined;
  /** The user's conversion before the check. */
  readonly toDatabase?: Conversion | undefined;
  /** The user's conversion after the check. */
  readonly convert?: Conversion | undefined;
  /** The user's conversion of a decoded result. */
  readonly fromDatabase?: Conversion | undefined;
}

/** Whether `value` is a string that UTF-8 can hold. Drivers would silently replace half of a surrogate pair. */
export function isText(value: unknown): value is string {
  return typeof value === "string" && (value as string & { isWellFormed(): boolean }).isWellFormed();
}

/** Whether `value` is a real day of the calendar, written as `YYYY-MM-DD`. */
export function isDay(value: unknown): value is string {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const year = +value.slice(0, 4), month = +value.slice(5, 7), day = +value.slice(8);
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const last = month === 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  return month >= 1 && month <= 12 && day >= 1 && day <= last;
}

/** Stops `JSON.stringify` from turning a value that JSON cannot hold into `null` or `{}`. */
function refuseLoss(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const lost = typeof value === "number"
    ? !Number.isFinite(value)
    : value === null
    ? this[key] instanceof Date
    : typeof value === "function" || typeof value === "symbol" || value instanceof Map || value instanceof Set;
  if (lost) {
    throw new TypeError("JSON cannot hold NaN, Infinity, an invalid Date, a function, a symbol, a Map or a Set");
  }
  return value;
}

/** Whole numbers that a JavaScript number holds exactly. */
export const INTEGER: ValueType = {
  kind: "integer",
  wanted: "a safe integer",
  accepts: (value) => Number.isSafeInteger(value),
};

/** Whole numbers of any size. */
export const BIGINT: ValueType = { kind: "bigint", wanted: "a bigint", accepts: (value) => typeof value === "bigint" };

/** Floating-point numbers. */
export const REAL: ValueType = { kind: "real", wanted: "a finite number", accepts: (value) => Number.isFinite(value) };

/** Exact numbers, as text. */
export const DECIMAL: ValueType = {
  kind: "decimal",
  wanted: 'a number written as a string, such as "1.50"',
  accepts: (value) => typeof value === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value),
};

/** Text. */
export const TEXT: ValueType = { kind: "text", wanted: "a well-formed string", accepts: isText };

/** Truth values. */
export const BOOLEAN: ValueType = {
  kind: "boolean",
  wanted: "a boolean",
  accepts: (value) => typeof value === "boolean",
};

/** Days of the calendar. */
export const DATE: ValueType = { kind: "date", wanted: 'a real day written as "YYYY-MM-DD"', accepts: isDay };

/** Instants, in the years that all three databases write the same way. */
export const TIMESTAMP: ValueType = {
  kind: "timestamp",
  wanted: "a valid Date in the years 1 to 9999",
  accepts: (value) => value instanceof Date && +value >= -62135596800000 && +value < 253402300800000,
};

/** JSON documents. */
export const JSON_VALUE: ValueType = {
  kind: "json",
  wanted: "a value that JSON can hold",
  accepts: (value) => value !== undefined,
  encode: (value) => JSON.stringify(value, refuseLoss),
};

/** Bytes. */
export const BLOB: ValueType = {
  kind: "blob",
  wanted: "a Uint8Array",
  accepts: (value) => value instanceof Uint8Array,
};

/** Whatever a driver might bind. */
export const ANY: ValueType = {
  kind: "any",
  wanted: "a value that a driver can bind",
  accepts: (value) =>
    typeof value === "string"
      ? isText(value)
      : value instanceof Date
      ? !Number.isNaN(+value)
      : value !== undefined && value === value && typeof value !== "function" && typeof value !== "symbol",
};

/** The type of a value that has no column to borrow one from. */
export function typeOfValue(value: unknown): ValueType {
  if (typeof value === "number") return Number.isSafeInteger(value) ? INTEGER : REAL;
  if (typeof value === "string") return TEXT;
  if (typeof value === "bigint") return BIGINT;
  if (typeof value === "boolean") return BOOLEAN;
  return value instanceof Date ? TIMESTAMP : value instanceof Uint8Array ? BLOB : ANY;
}
