import { FORM_RULES } from "../form_rules.ts";
import { AS_IT_IS, type Declaration, defineKind, type SqlForm, type ValueType } from "./kind.ts";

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

/** JSON documents. */
export const JSON_VALUE: ValueType = /* @__PURE__ */ defineKind({
  kind: "json",
  formRules: FORM_RULES,
  wanted: "a value that JSON can hold",
  accepts: (value) => value !== undefined,
  encode: (value) => JSON.stringify(value, refuseLoss),
  sql: {
    standard: AS_IT_IS,
    // Drivers that see a jsonb parameter encode it again; as text, none does. A json column keeps the order of the keys,
    // and a jsonb one takes json too.
    postgres: {
      typed: (placeholder, _value, use) => placeholder + (use === "stored" ? "::text::json" : "::text::jsonb"),
    },
    // Each server writes the document out in its own one way. Oracle MySQL would take a bound text for a JSON string.
    mysql: { key: (text) => `cast(convert(json_extract(${text}, '$') using utf8mb4) as binary)` },
    sqlite: { key: (text) => `json(${text})` },
  },
});

/** Whether a `json` column is declared to be PostgreSQL's `json`. Otherwise it is compared as `jsonb`. */
export function isDeclaredJson({ sqlType }: Declaration): boolean {
  return sqlType?.toLowerCase() === "json";
}

/** The type of a `json` column that is declared so. PostgreSQL's `json` has no operators, and its `jsonb` has. */
export function jsonType(declaration: Declaration): ValueType {
  const plain = { ...JSON_VALUE, ...declaration, declared: jsonType };
  if (!isDeclaredJson(declaration)) return plain;
  const postgres: SqlForm = {
    name: "json",
    typed: (placeholder) => placeholder + "::text::json",
    key: asJsonb,
    toCommon: asJsonb,
    fromCommon: (json) => `(${json})::json`,
  };
  return { ...plain, sql: { ...JSON_VALUE.sql, postgres } };
}

function asJsonb(json: string): string {
  return `${json}::jsonb`;
}
