/** An expression as JSON: what `JSON.stringify` would make of its value, and a number for a bigint. */

import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { timestampType } from "../../core/kinds/stored_timestamps.ts";
import { NOT_STANDARD, type Spellings, templateFor } from "../../core/template.ts";
import { BOOLEAN, type ValueKind, type ValueType } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import { inForm, type Place } from "../formula.ts";

const STRING: Spellings = {
  standard: NOT_STANDARD,
  postgres: (text) => `to_jsonb(${text}::text)`,
  mysql: (text) => `json_extract(json_quote(convert(${text} using utf8mb4)), '$')`,
  sqlite: (text) => `(${text} || '')`,
};

const NUMBER: Spellings = {
  standard: NOT_STANDARD,
  postgres: (number) => `to_jsonb(${number} + 0)`,
  mysql: (number) => `json_extract(concat(${number} + 0), '$')`,
  // SQLite's JSON would keep only 15 digits of a real.
  sqlite: (number) => `json(lower(quote(${number} + 0)))`,
};

const truthText = (truth: string): string => `case ${truth} <> 0 when 1 then 'true' when 0 then 'false' end`;

const TRUTH: Spellings = {
  standard: NOT_STANDARD,
  postgres: (truth) => `to_jsonb(${truth})`,
  mysql: (truth) => `json_extract(${truthText(truth)}, '$')`,
  sqlite: (truth) => `json(${truthText(truth)})`,
};

const DOCUMENT: Spellings = {
  standard: NOT_STANDARD,
  postgres: (json) => `${json}::jsonb`,
  mysql: (json) => `json_extract(${json}, '$')`,
  sqlite: (json) => `json(${json})`,
};

const AS_JSON: Partial<Record<ValueKind, Spellings>> = {
  text: STRING,
  decimal: STRING,
  date: STRING,
  timestamp: STRING,
  integer: NUMBER,
  bigint: NUMBER,
  real: NUMBER,
  boolean: TRUTH,
  json: DOCUMENT,
};

/** The type of the instants in JSON. */
export function isoText(): ValueType {
  return timestampType({ storedAs: ["iso"] });
}

/** Places `value` as an argument that the database's JSON functions take as the JSON of its value. */
export function placeAsJson(w: Writer, place: Place, value: Expression): string {
  const { kind, item } = value._type, spellings = AS_JSON[kind];
  if (!spellings) {
    throw new InvalidSqlError(
      `Cannot make JSON of ${value._label}: give it a type that JSON holds, by cast or typedAs`,
    );
  }
  if (item && w.dialect.id === "postgres") return `to_jsonb(${place(value)})`;
  const form = kind === "timestamp" ? isoText() : kind === "boolean" ? BOOLEAN : value._type;
  return templateFor(w, "JSON", spellings)(place(inForm(w, form, value)));
}
