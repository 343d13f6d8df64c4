import type { TakesNumbers } from "../core/decimal_types.ts";
import { arrayOf } from "../core/kinds/array.ts";
import { blobType } from "../core/kinds/bits.ts";
import { realType } from "../core/kinds/floats.ts";
import { jsonType } from "../core/kinds/json.ts";
import { enumerationOf, UUID } from "../core/kinds/labels.ts";
import { booleanType } from "../core/kinds/stored_booleans.ts";
import { timestampType } from "../core/kinds/stored_timestamps.ts";
import { misplaced } from "../core/part.ts";
import type { Declared, Typed } from "../core/tags.ts";
import * as types from "../core/value_type.ts";
import { SqlColumn } from "./column.ts";

function make<T>(type: types.ValueType, jdbcType: string, name: string | undefined): SqlColumn<T> {
  return new SqlColumn<T>(name, jdbcType)._retype(type);
}

/** A column of whole numbers. Each must be a safe integer, going in and coming out. */
export function integer(name?: string): SqlColumn<number> {
  return make(types.INTEGER, "INTEGER", name);
}

/** A column of whole numbers of any size. */
export function bigint(name?: string): SqlColumn<bigint> {
  return make(types.BIGINT, "BIGINT", name);
}

/** A column of finite floating-point numbers. */
export function real(name?: string): SqlColumn<number> {
  return make(realType({}), "DOUBLE", name);
}

/** A column of exact numbers, which travel as strings such as `"19.99"`. It takes a finite number too. */
export function decimal(name?: string): SqlColumn<string> & TakesNumbers {
  return make(types.DECIMAL, "DECIMAL", name) as never;
}

/** A column of text, or of any type that is to be read as its text. `T` narrows it to a union, on your word. */
export function text<T extends string = string>(name?: string): SqlColumn<NoInfer<T>> {
  return make(types.TEXT, "VARCHAR", name);
}

/** A column whose values are among its `labels`. */
export interface EnumerationColumn<Label extends string> extends SqlColumn<Label> {
  /** The values that it may hold, in the order in which they were given. */
  readonly labels: readonly Label[];
}

/**
 * A column of text that is one of `labels`, which is checked going in and coming out.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { enumeration, table } from "@dynamic-sql/core";
 *
 * const film = table("film", { rating: enumeration(["G", "PG"]) });
 * assertEquals(film.rating.labels, ["G", "PG"]);
 * ```
 */
export function enumeration<const Label extends string>(
  labels: readonly Label[],
  name?: string,
): EnumerationColumn<NoInfer<Label>> {
  const type = enumerationOf(labels);
  return make(type, "VARCHAR", name)._with("labels", type.labels) as never;
}

/** A column of uuids. Text of any other form is refused on the way in. */
export function uuid(name?: string): SqlColumn<string> {
  return make(UUID, "VARCHAR", name);
}

/** A column of `true` and `false`, also where the database stores 1 and 0. */
export function boolean(name?: string): SqlColumn<boolean> {
  return make(booleanType({}), "BOOLEAN", name);
}

/** A column of days, which travel as `"YYYY-MM-DD"` so that no time zone can shift them. */
export function date(name?: string): SqlColumn<string> {
  return make(types.DATE, "DATE", name);
}

/** A column of instants. One without a time zone holds UTC. */
export function timestamp(name?: string): SqlColumn<Date> {
  return make(timestampType({}), "TIMESTAMP", name);
}

/** A column of JSON, encoded exactly once. `T` is its shape, on your word. */
export function json<T = unknown>(name?: string): SqlColumn<NoInfer<T>> {
  return make(jsonType({}), "OTHER", name);
}

/** A column of bytes. */
export function blob(name?: string): SqlColumn<Uint8Array> {
  return make(blobType({}), "BLOB", name);
}

/** The type of the items that the column `Item` stands for. */
export type ItemOf<Item extends Typed> = "null" extends Declared<Item> ? Item["_value"] | null : Item["_value"];

/**
 * A column of lists of what `item` holds: an array on PostgreSQL, and a JSON array elsewhere.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { array, insertInto, postgresStrategy, table, text } from "@dynamic-sql/core";
 *
 * const post = table("post", { tags: array(text()) });
 * assertEquals(insertInto(post).values({ tags: ["sea", "salt"] }).render(postgresStrategy).values, ['{"sea","salt"}']);
 * ```
 */
export function array<Item extends SqlColumn>(item: Item, name?: string): SqlColumn<NoInfer<ItemOf<Item>[]>> {
  if (!(item instanceof SqlColumn)) throw misplaced("a column such as text() for the items of an array", item);
  const column = make<ItemOf<Item>[]>(arrayOf(item._type, item._nullable), "ARRAY", name ?? (item.name || undefined));
  const { validate } = item._definition;
  if (!validate) return column;
  return column.withValidator((items) => items.every((each) => each === null || validate(each) !== false));
}

/** A column of any other type. Its values go to and come from the driver as they are, and are `T` on your word. */
export function column<T = unknown>(name?: string, jdbcType?: string): SqlColumn<NoInfer<T>> {
  return new SqlColumn<T>(name, jdbcType);
}
