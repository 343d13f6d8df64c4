/** How each database takes many values as one. */

import type { PerDialect } from "../core/dialect.ts";
import { hex } from "../core/spelling.ts";

/** A bound value as an element of a packed list. */
export interface Element {
  /** Its text within the list. */
  readonly text: string;
  /** The SQL that reads it back, where that is more than naming it. */
  readonly read?: string;
}

/** Items that a plain list would write with the same SQL around their placeholders. */
export interface Pack {
  readonly item: string;
  readonly read: string | undefined;
  readonly elements: string[];
}

/** One database's way to compare with a packed list. */
export interface ListForm {
  /** A list of this many items is packed even where its parameters would fit. */
  readonly longFrom: number;
  /** The server prepares each new text in a round trip of its own, so plain lists are given few different lengths. */
  readonly padsPlainLists?: boolean;
  /** Gives `undefined` for a value that would not arrive exactly. */
  element(value: unknown): Element | undefined;
  /** The one value that holds these elements. */
  pack(elements: string): string;
  /** Whether an element suggests a column for which the server has no packed list. */
  mayBeRefused?(element: string): boolean;
  /** The SQL that serves the items of both packs, if a plain list would give them one type. */
  common?(pack: Pack, other: Pack): string | undefined;
  /** What follows `left`. `item` is the SQL that each item would have had in a plain list. */
  test(operator: string, placeholder: string, item: string, read: string | undefined, left: string): string;
}

function isInt64(value: unknown): boolean {
  return typeof value === "bigint" ? BigInt.asIntN(64, value) === value : Number.isSafeInteger(value);
}

/** How a number may be bound, from the narrowest type to the widest. */
const WIDENING = ["$1", "$1::integer", "$1::bigint", "$1::numeric"];

const POSTGRES: ListForm = {
  longFrom: 32,
  element(value) {
    if (value instanceof Uint8Array) return { text: `"\\\\x${hex(value)}"` };
    if (typeof value === "string") return { text: `"${value.replace(/["\\]/g, "\\$&")}"` };
    return typeof value === "object" ? undefined : { text: `${value}` };
  },
  pack: (elements) => `{${elements}}`,
  // A column that is declared as text may be an array, which has no array type, or a box, whose arrays have no commas.
  mayBeRefused: (element) => /^"\s*[{[(]/.test(element),
  common(pack, other) {
    const ranks = [WIDENING.indexOf(pack.item), WIDENING.indexOf(other.item)];
    if (ranks.includes(-1)) return undefined;
    // A converter may give a fraction or text, which has no cast either, and would not fit the other's.
    const fits = ({ item, elements }: Pack): boolean =>
      item !== "$1" || elements.every((text) => Number.isInteger(+text));
    return fits(pack) && fits(other) ? WIDENING[Math.max(...ranks)] : undefined;
  },
  test(operator, placeholder, item, _read, left) {
    const [plain, cast] = /^\$1(::\w+)?$/.exec(item) ?? [];
    if (!plain) {
      return `${operator} (select ${item.replaceAll("$1", "_item")} from unnest(${placeholder}::text[]) as _item)`;
    }
    // With no cast the array takes the subject's type. With one, coalesce gives both a common type, as a plain list
    // does: the server hashes the array only then, and otherwise goes through it for each row. The null turns a domain
    // into its base type, so that its check does not refuse an item.
    const array = cast ? `coalesce(${placeholder}${cast}[], array[${left}, null])` : placeholder;
    return `${operator === "in" ? "= any" : "<> all"}(${array})`;
  },
};

/** SQLite may round a fraction that it parses, so a double travels as an integer and a power of two. */
function asBinaryFraction(value: number): Element | undefined {
  let halvings = 0;
  for (; !Number.isInteger(value); value *= 2) if (++halvings > 124) return undefined;
  if (!Number.isSafeInteger(value)) return undefined;
  // One shift reaches only 62 bits.
  const first = halvings >> 1, read = "(value ->> 0) * 1.0 / (1 << (value ->> 1)) / (1 << (value ->> 2))";
  return { text: `[${value},${first},${halvings - first}]`, read };
}

const SQLITE: ListForm = {
  longFrom: 200,
  element(value) {
    if (isInt64(value) || typeof value === "boolean") return { text: `${value}` };
    if (typeof value === "string") return { text: JSON.stringify(value) };
    if (value instanceof Uint8Array) return { text: `"${hex(value)}"`, read: "unhex(value)" };
    return typeof value === "number" ? asBinaryFraction(value) : undefined;
  },
  pack: (elements) => `[${elements}]`,
  // The plus takes away any affinity, which the items of a plain list do not have either.
  test: (operator, placeholder, item, read = "value") =>
    `${operator} (select +(${item.replace("?", read)}) from json_each(${placeholder}))`,
};

/** Only integers: text from `json_table` has a collation of its own, which clashes with the column's. */
const MYSQL: ListForm = {
  // The plain list is as quick up to here, and needs no `json_table`, which older servers lack.
  longFrom: 10_000,
  padsPlainLists: true,
  element(value) {
    if (typeof value === "boolean") return { text: `${+value}` };
    return typeof value === "bigint" || Number.isSafeInteger(value) ? { text: `${value}` } : undefined;
  },
  pack: (elements) => `[${elements}]`,
  test(operator, placeholder, item) {
    // A write goes through the whole list for each row, unless it is a distinct derived table that cannot hold null.
    const items = `json_table(${placeholder}, '$[*]' columns (_item decimal(65) path '$')) as _items`;
    const list = `select distinct ifnull(${item.replace("?", "_item")}, 0) as _item from ${items}`;
    return `${operator} (select _item from (${list}) as _list)`;
  },
};

/** The form of each dialect that has one. */
export const LIST_FORMS: PerDialect<ListForm | undefined> = {
  standard: undefined,
  postgres: POSTGRES,
  mysql: MYSQL,
  sqlite: SQLITE,
};
