import type { PerDialect } from "./dialect.ts";
import type { Spelling } from "./parameters.ts";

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

/**
 * What a value is bound for: to be stored in a column, to be compared with something, to be one of a list or a range,
 * to stand alone as an operand or a result, or to stand in a fragment, whose text is the user's.
 */
export type Use = "stored" | "compared" | "listed" | "alone" | "fragment";

/** How one database takes the values of one kind. */
export interface SqlForm {
  /** Casts a placeholder where its surroundings would not type it. What it is bound for may be `computed`. */
  readonly typed?: (placeholder: string, value: unknown, use: Use, computed: boolean) => string;
}

/** What values an expression takes, and what happens to them on the way. Decoders live with the code that runs SQL. */
export interface ValueType {
  readonly kind: ValueKind;
  /** What {@link accepts} wants, in words. */
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
  /** How each database takes these values. */
  readonly sql: PerDialect<SqlForm>;
  /** The kind's own encoding, applied last. */
  readonly encode?: Conversion | undefined;
  /** The user's conversion before the check. */
  readonly toDatabase?: Conversion | undefined;
  /** The user's conversion after the check. */
  readonly convert?: Conversion | undefined;
  /** The user's conversion of a decoded result. */
  readonly fromDatabase?: Conversion | undefined;
  /** The user's own spelling of its placeholders. */
  readonly spell?: Spelling | undefined;
}

/** The form of a value that needs no cast. */
const AS_IT_IS: SqlForm = {};

/** PostgreSQL types a placeholder by what is beside it. One that stands alone is cast to `type`, if it is given. */
function onPostgres(type?: string): SqlForm {
  return {
    typed(placeholder, value, use, computed): string {
      if (use === "stored" || use === "fragment") return placeholder;
      if (typeof value !== "number") return use === "alone" && type ? `${placeholder}::${type}` : placeholder;
      if ((value | 0) === value) return use === "alone" ? placeholder + "::integer" : placeholder;
      // Taken as the narrower type beside it, the number would be an error.
      if (Number.isSafeInteger(value) && (computed || type === "integer")) return placeholder + "::bigint";
      return computed ? placeholder + "::numeric" : placeholder;
    },
  };
}

/** MySQL's drivers send decimals and bigints as doubles or strings, which would make what is around them inexact. */
const EXACT_ON_MYSQL: SqlForm = {
  typed(placeholder, value, use): string {
    if (value === null || use !== "alone" && use !== "listed") return placeholder;
    const [, fraction = "", exponent = 0] = /(?:\.(\d*))?(?:e(.+))?$/i.exec(`${value}`)!;
    return `cast(${placeholder} as decimal(65, ${Math.min(30, Math.max(0, fraction.length - +exponent || 0))}))`;
  },
};

/** The form that casts a value to `type` when it stands alone and passes `test`. */
function castAlone(type: string, test: (value: unknown) => boolean = () => true): SqlForm {
  return { typed: (text, value, use) => use === "alone" && test(value) ? `cast(${text} as ${type})` : text };
}

const UNTYPED: PerDialect<SqlForm> = { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres() };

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
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ onPostgres("integer"),
    mysql: /* @__PURE__ */ castAlone("signed", (value) => Number.isInteger(value)),
  },
};

/** Whole numbers of any size. */
export const BIGINT: ValueType = {
  kind: "bigint",
  wanted: "a bigint",
  accepts: (value) => typeof value === "bigint",
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres("bigint"), mysql: EXACT_ON_MYSQL },
};

/** Floating-point numbers. */
export const REAL: ValueType = {
  kind: "real",
  wanted: "a finite number",
  accepts: (value) => Number.isFinite(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ onPostgres(),
    // A whole number would be bound as an integer, and divide as one.
    sqlite: /* @__PURE__ */ castAlone("real", (value) => Number.isInteger(value)),
  },
};

/** Exact numbers, as text. */
export const DECIMAL: ValueType = {
  kind: "decimal",
  wanted: 'a number written as a string, such as "1.50"',
  accepts: (value) => typeof value === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ onPostgres("numeric"),
    mysql: EXACT_ON_MYSQL,
    sqlite: {
      // A computed number has no affinity, so it would rank below any decimal that is bound as text. One that may be the
      // result itself stays text where a double would round it.
      typed(placeholder, value, use, computed): string {
        const numeric = use === "alone" ? `${value}`.length < 16 : computed && use !== "fragment";
        return numeric ? `cast(${placeholder} as numeric)` : placeholder;
      },
    },
  },
};

/** Text. */
export const TEXT: ValueType = { kind: "text", wanted: "a well-formed string", accepts: isText, sql: UNTYPED };

/** Truth values. */
export const BOOLEAN: ValueType = {
  kind: "boolean",
  wanted: "a boolean",
  accepts: (value) => typeof value === "boolean",
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres("boolean") },
};

/** Days of the calendar. */
export const DATE: ValueType = {
  kind: "date",
  wanted: 'a real day written as "YYYY-MM-DD"',
  accepts: isDay,
  sql: UNTYPED,
};

/** Instants, in the years that all three databases write the same way. */
export const TIMESTAMP: ValueType = {
  kind: "timestamp",
  wanted: "a valid Date in the years 1 to 9999",
  accepts: (value) => value instanceof Date && +value >= -62135596800000 && +value < 253402300800000,
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres(), mysql: /* @__PURE__ */ castAlone("datetime(6)") },
};

/** JSON documents. */
export const JSON_VALUE: ValueType = {
  kind: "json",
  wanted: "a value that JSON can hold",
  accepts: (value) => value !== undefined,
  encode: (value) => JSON.stringify(value, refuseLoss),
  // Drivers that see a jsonb parameter encode it again; as text, none does.
  sql: { standard: AS_IT_IS, postgres: { typed: (placeholder) => placeholder + "::text::jsonb" } },
};

/** Bytes. */
export const BLOB: ValueType = {
  kind: "blob",
  wanted: "a Uint8Array",
  accepts: (value) => value instanceof Uint8Array,
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres("bytea") },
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
  sql: UNTYPED,
};

/** The type of a value that has no column to borrow one from. */
export function typeOfValue(value: unknown): ValueType {
  if (typeof value === "number") return Number.isSafeInteger(value) ? INTEGER : REAL;
  if (typeof value === "string") return TEXT;
  if (typeof value === "bigint") return BIGINT;
  if (typeof value === "boolean") return BOOLEAN;
  return value instanceof Date ? TIMESTAMP : value instanceof Uint8Array ? BLOB : ANY;
}
