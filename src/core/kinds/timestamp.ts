import { FORM_RULES } from "../form_rules.ts";
import { AS_IT_IS, castAlone, defineKind, type ValueType } from "./kind.ts";
import { EXACT_TEXT, UTC_TEXT } from "./sqlite_times.ts";

/**
 * Instants in the common form, which functions compute with and other forms are converted through: PostgreSQL's
 * `timestamptz`, MySQL's `datetime(6)` in UTC, and on SQLite UTC text with six digits after the point. The years are those
 * that all three write in the same way.
 */
export const INSTANT: ValueType = /* @__PURE__ */ defineKind({
  kind: "timestamp",
  formRules: FORM_RULES,
  wanted: "a valid Date in the years 1 to 9999",
  accepts: (value) => value instanceof Date && +value >= -62135596800000 && +value < 253402300800000,
  sql: { standard: AS_IT_IS, mysql: /* @__PURE__ */ castAlone("datetime(6)"), sqlite: EXACT_TEXT },
});

function timestampType(): ValueType {
  return { ...INSTANT, sql: { ...INSTANT.sql, sqlite: UTC_TEXT } };
}

/** Instants, as a column holds them that declares no other form. */
export const TIMESTAMP: ValueType = /* @__PURE__ */ timestampType();
