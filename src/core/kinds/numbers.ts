import { FORM_RULES } from "../form_rules.ts";
import { AS_IT_IS, castAlone, defineKind, type SqlForm, type Use, type ValueType } from "./kind.ts";

/** The narrowest of PostgreSQL's types that holds the whole number `value`. */
function wholeType(value: number | bigint): string {
  if (value >= -2147483648 && value <= 2147483647) return value >= -32768 && value <= 32767 ? "smallint" : "integer";
  return value >= -(2 ** 63) && value < 2 ** 63 ? "bigint" : "numeric";
}

/**
 * PostgreSQL types a placeholder by what is beside it, and a number that is too large for that type is an error. So a
 * number says its own type where it may need to, and any value that stands alone is cast to `type`, if that is given.
 */
export function typedOnPostgres(type?: "integer" | "bigint" | "numeric"): SqlForm {
  return {
    typed(placeholder, value, use, computed): string {
      if (use === "stored" || use === "fragment") return placeholder;
      const isNumber = typeof value === "number";
      if (!isNumber && use === "alone") return type ? `${placeholder}::${type}` : placeholder;
      if (isNumber && !Number.isSafeInteger(value)) return computed ? placeholder + "::numeric" : placeholder;
      if (!isNumber && typeof value !== "bigint") return placeholder;
      const needed = wholeType(value);
      if (needed === "smallint") return use === "alone" ? placeholder + "::integer" : placeholder;
      return type || computed ? `${placeholder}::${needed}` : placeholder;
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

/** Whole numbers that a JavaScript number holds exactly. */
export const INTEGER: ValueType = /* @__PURE__ */ defineKind({
  kind: "integer",
  wanted: "a safe integer",
  accepts: (value) => Number.isSafeInteger(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ typedOnPostgres("integer"),
    mysql: /* @__PURE__ */ castAlone("signed", (value) => Number.isInteger(value)),
  },
});

/** Not every driver binds a bigint past 64 bits, and each binds its text. */
function bigintOnMysql(): SqlForm {
  const fits = (value: bigint): boolean => value >= -(2n ** 63n) && value < 2n ** 64n;
  return {
    ...EXACT_ON_MYSQL,
    encode: (value: unknown) => typeof value === "bigint" && !fits(value) ? `${value}` : value,
  };
}

/** SQLite binds no integer past 64 bits, but can compare with a float beyond them. */
function comparableOnSqlite(value: unknown, use: Use): unknown {
  const isTooLarge = typeof value === "bigint" && BigInt.asIntN(64, value) !== value;
  return isTooLarge && (use === "compared" || use === "listed") ? (value < 0 ? -2 : 2) * 2 ** 63 : value;
}

/** Whole numbers of any size. */
export const BIGINT: ValueType = /* @__PURE__ */ defineKind({
  kind: "bigint",
  wanted: "a bigint",
  accepts: (value) => typeof value === "bigint",
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ typedOnPostgres("bigint"),
    mysql: /* @__PURE__ */ bigintOnMysql(),
    sqlite: { encode: comparableOnSqlite },
  },
});

/** Whether a four-byte float comes near `value`, rather than to zero or an infinity. */
export function fitsFloat4(value: number): boolean {
  const float = Math.fround(value);
  return value === 0 || float !== 0 && Number.isFinite(float);
}

function realOnPostgres(): SqlForm {
  const plain = typedOnPostgres();
  return {
    ...plain,
    // The column may be a float4. In a list, this value would make every other item a float8, so it stands apart.
    compare: (operator, value: unknown) =>
      typeof value !== "number" || fitsFloat4(value)
        ? undefined
        : (subject, bind) => `${subject()} ${operator} ${bind(value)}::float8`,
    // It may be an integer, a float4 or a numeric with more digits than a double. This is the number that is read.
    computed: { key: (number) => `${number}::text::float8`, keyOf: (value: unknown) => value },
  };
}

/** Floating-point numbers. */
export const REAL: ValueType = /* @__PURE__ */ defineKind({
  kind: "real",
  formRules: FORM_RULES,
  wanted: "a finite number",
  accepts: (value) => Number.isFinite(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ realOnPostgres(),
    // A whole number would be bound as an integer, and divide as one.
    sqlite: /* @__PURE__ */ castAlone("real", (value) => Number.isInteger(value)),
  },
});

/** Whether `value` is a number written as text. */
export function isDecimalText(value: unknown): value is string {
  return typeof value === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value);
}

/** Exact numbers, as text. */
export const DECIMAL: ValueType = /* @__PURE__ */ defineKind({
  kind: "decimal",
  formRules: FORM_RULES,
  wanted: 'a finite number, or one written as a string such as "1.50"',
  accepts: isDecimalText,
  coerce: (value) => Number.isFinite(value) ? `${value}` : value,
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ typedOnPostgres("numeric"),
    mysql: EXACT_ON_MYSQL,
    sqlite: {
      // A computed number has no affinity, so it would rank below any decimal that is bound as text. One that may be the
      // result itself stays text where a double would round it.
      typed(placeholder, value, use, computed): string {
        const numeric = use === "alone" ? `${value}`.length < 16 : computed && use !== "fragment";
        return numeric ? `cast(${placeholder} as numeric)` : placeholder;
      },
      // It may itself be text, which a list does not convert.
      computed: { key: (number) => `cast(${number} as numeric)` },
    },
  },
});
