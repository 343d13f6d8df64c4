import { AS_IT_IS, defineKind, type ValueType } from "./kind.ts";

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
  wanted: "a value that JSON can hold",
  accepts: (value) => value !== undefined,
  encode: (value) => JSON.stringify(value, refuseLoss),
  // Drivers that see a jsonb parameter encode it again; as text, none does.
  sql: { standard: AS_IT_IS, postgres: { typed: (placeholder) => placeholder + "::text::jsonb" } },
});
