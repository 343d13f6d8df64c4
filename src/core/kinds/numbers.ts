import { AS_IT_IS, castAlone, defineKind, type SqlForm, type ValueType } from "./kind.ts";

/** PostgreSQL types a placeholder by what is beside it. One that stands alone is cast to `type`, if it is given. */
export function onPostgres(type?: string): SqlForm {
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

/** Whole numbers that a JavaScript number holds exactly. */
export const INTEGER: ValueType = /* @__PURE__ */ defineKind({
  kind: "integer",
  wanted: "a safe integer",
  accepts: (value) => Number.isSafeInteger(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ onPostgres("integer"),
    mysql: /* @__PURE__ */ castAlone("signed", (value) => Number.isInteger(value)),
  },
});

/** Whole numbers of any size. */
export const BIGINT: ValueType = /* @__PURE__ */ defineKind({
  kind: "bigint",
  wanted: "a bigint",
  accepts: (value) => typeof value === "bigint",
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ onPostgres("bigint"), mysql: EXACT_ON_MYSQL },
});

/** Floating-point numbers. */
export const REAL: ValueType = /* @__PURE__ */ defineKind({
  kind: "real",
  wanted: "a finite number",
  accepts: (value) => Number.isFinite(value),
  sql: {
    standard: AS_IT_IS,
    postgres: /* @__PURE__ */ onPostgres(),
    // A whole number would be bound as an integer, and divide as one.
    sqlite: /* @__PURE__ */ castAlone("real", (value) => Number.isInteger(value)),
  },
});

/** Exact numbers, as text. */
export const DECIMAL: ValueType = /* @__PURE__ */ defineKind({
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
});
