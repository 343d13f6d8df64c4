/** Lists of one type of item: arrays on PostgreSQL, and JSON arrays elsewhere. Either travels as text. */

import { itemsOf } from "../array_text.ts";
import type { DialectId } from "../dialect.ts";
import { InvalidSqlError } from "../errors.ts";
import { FORM_RULES } from "../form_rules.ts";
import { exactIso } from "../microseconds.ts";
import { JSON_VALUE } from "./json.ts";
import { type Decoder, defineKind, type SqlForm, type Use, type ValueType } from "./kind.ts";

/** An item in the stored form that its own type declares. An instant that declares none is ISO text. */
function encodeItem(item: ValueType, dialect: DialectId, value: unknown, use: Use): unknown {
  const { encode } = item.sql[dialect] ?? item.sql.standard;
  const encoded = encode && value !== null ? encode(value as never, use) : value;
  return encoded instanceof Date ? exactIso(encoded) : encoded;
}

function postgresItem(value: unknown): string {
  return typeof value === "string" ? `"${value.replace(/["\\]/g, "\\$&")}"` : `${value ?? "NULL"}`;
}

function jsonItem(value: unknown): string {
  return typeof value === "bigint" ? `${value}` : JSON.stringify(value);
}

/** The server takes the text for an array of whatever type stands beside it. */
function postgresArray(item: ValueType): SqlForm {
  const encode = (items: unknown[], use: Use): string =>
    `{${items.map((each) => postgresItem(encodeItem(item, "postgres", each, use)))}}`;
  return { encode };
}

function jsonArray(item: ValueType, dialect: DialectId): SqlForm {
  const encode = (items: unknown[], use: Use): string =>
    `[${items.map((each) => jsonItem(encodeItem(item, "plain", each, use)))}]`;
  return { ...JSON_VALUE.sql[dialect], encode };
}

function arrayDecoder(item: ValueType, nullable: boolean, decodeItem: Decoder): Decoder {
  return (cell) => {
    const cells = itemsOf(cell);
    if (!Array.isArray(cells)) return undefined;
    const items = [];
    for (const each of cells) {
      const value = each === null ? null : Array.isArray(each) ? undefined : decodeItem(each);
      if (value === undefined || value === null && !nullable) return undefined;
      items.push(item.fromDatabase && value !== null ? item.fromDatabase(value) : value);
    }
    return items;
  };
}

/** The type of an array of `item`s, which may be null if they are `nullable`. */
export function arrayOf(item: ValueType, nullable: boolean): ValueType {
  if (item.kind === "json" || item.kind === "blob") {
    throw new InvalidSqlError("Cannot make an array of json, blob or array: declare the whole column as json()");
  }
  const { toDatabase, coerce, convert } = item;
  const stored = (given: unknown): unknown => {
    const value = toDatabase && given !== null && given !== undefined ? toDatabase(given) : given;
    return coerce ? coerce(value) : value;
  };
  const isItem = (value: unknown): boolean => value === null ? nullable : item.accepts(value);
  return defineKind({
    kind: "json",
    formRules: FORM_RULES,
    item,
    wanted: `an array in which each item is ${nullable ? "null or " : ""}${item.wanted}`,
    // This turns a hole into `undefined`, which `every` would pass over.
    coerce: (value) => Array.isArray(value) ? Array.from(value, stored) : value,
    accepts: (value) => Array.isArray(value) && value.every(isItem),
    encode: (items) => (items as unknown[]).map((each) => convert && each !== null ? convert(each) : each),
    decoder: (decoderOf) => arrayDecoder(item, nullable, decoderOf(item)),
    sql: {
      standard: jsonArray(item, "plain"),
      postgres: postgresArray(item),
      mysql: jsonArray(item, "mysql"),
      sqlite: jsonArray(item, "sqlite"),
    },
  });
}
