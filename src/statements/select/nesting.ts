import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { misplaced } from "../../core/part.ts";
import { asSubquery, type Query } from "../../core/query.ts";
import type { Derived } from "../../expressions/computed.ts";
import { cast } from "../../expressions/conversion.ts";
import { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import { ItemGroup } from "../../schema/table.ts";
import { expandItems, expectItems, type Nesting, type SelectItem } from "../items.ts";
import { nestedSelect } from "../nested/nested_select.ts";
import { isPaged } from "../ordering.ts";
import type { SelectModel } from "./model.ts";
import { keyOf } from "./row_identity.ts";

/** What `association` and `collection` give. */
export class Nested extends ItemGroup {
  readonly kind: "association" | "collection";
  readonly key: string;
  readonly items: readonly SelectItem[];
  /** Whether it, or anything in it, is a collection. */
  readonly _multiplies: boolean;
  readonly _depth: number;

  constructor(kind: Nested["kind"], key: string, items: readonly unknown[]) {
    super();
    this.kind = kind;
    this.key = key;
    this.items = expectItems(items);
    this._multiplies = kind === "collection" || multiplies(this.items);
    this._depth = 1 + Math.max(...this.items.map((item) => item instanceof Nested ? item._depth : 0));
    checkDepth(this._depth);
  }

  _expand(outputs: Expression[]): void {
    for (const item of this.items) item instanceof ItemGroup ? item._expand(outputs) : outputs.push(item as Expression);
  }

  override _complete(outputs: Expression[], select: SelectModel | undefined): void {
    if (!select) throw new InvalidSqlError(`Cannot return the ${this.kind} "${this.key}" from a write: return columns`);
    if (this._multiplies && isPaged(select)) {
      throw new InvalidSqlError(`Cannot page with the collection in "${this.key}": page the parents in a subquery`);
    }
    for (const key of [...this._multiplies ? rootIdentity(select) : [], ...this._identity()]) {
      if (outputs.some((output) => output._is(key))) continue;
      if (select.distinct) {
        throw new InvalidSqlError(`Cannot fold distinct rows into "${this.key}" by a hidden key: select ${key._label}`);
      }
      outputs.push(key);
    }
    for (const item of this.items) if (item instanceof Nested) item._complete(outputs, select);
  }

  /** The table whose row it stands for: that of its first column, or else of the first that it computes from. */
  _owner(): Relation {
    const owner = tablesOf(this.items)[0] ?? computedFrom(this.items)[0];
    if (owner) return owner;
    throw new InvalidSqlError(`Cannot fold rows into "${this.key}": give it a column of a table`);
  }

  /** The columns that tell its objects apart. */
  _identity(): Expression[] {
    return identityOf([this._owner(), ...tablesOf(this.items)], this.items);
  }
}

/** Whether any of `items` holds a collection, so that several rows make one object. */
export function multiplies(items: readonly SelectItem[]): boolean {
  return items.some((item) => item instanceof Nested && item._multiplies);
}

/** The tables of the columns among `items`, but not of those nested in them. */
function tablesOf(items: readonly SelectItem[]): Relation[] {
  const own = expandItems(items.filter((item) => !(item instanceof Nested)));
  return own.flatMap((output) => output instanceof SqlColumn && output._definition.owner as Relation || []);
}

/** The tables that `items` compute from. */
function computedFrom(items: readonly SelectItem[]): Relation[] {
  return tablesOf(items.flatMap((item) => (item as Expression)._column ?? []));
}

/** One cast for each key, so that it is recognised among a select's outputs. */
const AS_TEXT = /* @__PURE__ */ new WeakMap<Expression, Expression>();

/** What tells the rows of `table` apart. A timestamp is read as text, since some drivers cut it to milliseconds. */
export function exactKey(table: Relation): Expression[] {
  const key = keyOf(table);
  if (!key) {
    throw new InvalidSqlError(`Cannot fold the rows of "${table.label}": declare its primaryKey(), or select that`);
  }
  return key.map((part) => {
    if (part._type.kind !== "timestamp") return part;
    if (!AS_TEXT.has(part)) AS_TEXT.set(part, cast(part, "char(40)"));
    return AS_TEXT.get(part)!;
  });
}

/** The primary keys of `tables` and of the associations among `items`, so that folding loses no row. */
function identityOf(tables: readonly Relation[], items: readonly SelectItem[]): Expression[] {
  const own = [...new Set(tables)].flatMap(exactKey);
  return own.concat(
    items.flatMap((item) => item instanceof Nested && item.kind === "association" ? item._identity() : []),
  );
}

/** The columns that tell the outermost objects of `select` apart. */
export function rootIdentity({ items, from }: SelectModel): Expression[] {
  const tables = tablesOf(items), joined = from.map((source) => source._relation);
  if (tables.length) return identityOf(tables, items);
  // An aggregate's table is the one that it sums up, which is not the parent.
  const computed = computedFrom(items.filter((item) => !("over" in item))).filter((table) => joined.includes(table));
  return identityOf(computed.length ? computed : joined.slice(0, 1), items);
}

function nest(kind: Nested["kind"], key: string, items: readonly unknown[]): unknown {
  if (typeof key !== "string") throw misplaced(`a key for the ${kind}`, key);
  const select = items.length === 1 && asSubquery(items[0]);
  return select ? nestedSelect(kind, key, select) : new Nested(kind, key, items);
}

/**
 * A select item that is a nested object, or `null`. Given a select, which may use the parent's columns, it is that
 * select's row, and a second row is a `ResultError`. Given columns, it folds those of the joined row.
 */
export function association<Key extends string, Row>(key: Key, select: Query<Row>): Derived<Row, Key, never, "null">;
export function association<Key extends string, Items extends SelectItem[]>(
  key: Key,
  ...items: Items
): Nesting<Key, Items, "association">;
export function association(key: string, ...items: unknown[]): unknown {
  return nest("association", key, items);
}

/**
 * A select item that is an array of objects. Given a select, which may use the parent's columns, it is that select's
 * rows, and the parent can still be paged. Given columns, it folds the joined rows by primary key.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { collection, database, integer, isEqualTo, select, sql, sqliteDriver, table } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table node as select 1 as id, null as parent union select 2, 1 union select 3, 1`);
 * const node = table("node", { id: integer(), parent: integer().nullable() }), child = node.withAlias("child");
 *
 * const children = select(child.id).from(child).where(child.parent, isEqualTo(node.id)).orderBy(child.id);
 * const first = select(node.id, collection("children", children)).from(node).orderBy(node.id).limit(1);
 * assertEquals(await db.selectMany(first), [{ id: 1, children: [{ id: 2 }, { id: 3 }] }]);
 * ```
 */
export function collection<Key extends string, Row>(key: Key, select: Query<Row>): Derived<Row[], Key>;
export function collection<Key extends string, Items extends SelectItem[]>(
  key: Key,
  ...items: Items
): Nesting<Key, Items, "collection">;
export function collection(key: string, ...items: unknown[]): unknown {
  return nest("collection", key, items);
}
