import { InvalidSqlError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import { misplaced, OWN, Part } from "../core/part.ts";
import type { ScopeMember } from "../core/scope.ts";
import { SqlColumn } from "./column.ts";
import { type Relation, relationOf } from "./relation.ts";
import { parseTableName, StoredTable } from "./stored_table.ts";
import type { NameOf, Table, TableName, TableOf } from "./table_types.ts";

/** A select item that stands for several columns. */
export abstract class ItemGroup extends Part {
  abstract readonly kind: "allColumns" | "association" | "collection";
  /** @internal Adds its columns to those selected so far. */
  abstract _expand(outputs: Expression[]): void;
  /** @internal Once every item is expanded, adds what else it needs from the select that holds it. */
  _complete?(outputs: Expression[], select: object | undefined): void;

  /** @internal */
  override get _description(): string {
    return `${this.kind}()`;
  }
}

/** What `allColumns()` gives. */
export class EveryColumn extends ItemGroup {
  readonly kind = "allColumns";
  readonly columns: readonly SqlColumn[];
  /** No column has been left out. */
  readonly _whole: boolean;

  constructor(columns: readonly SqlColumn[], whole = true) {
    super();
    this.columns = columns;
    this._whole = whole;
  }

  except(...unwanted: SqlColumn[]): EveryColumn {
    const owner = this.columns[0]!._definition.owner!;
    for (const column of unwanted) {
      // Passed over, a mistake here would select what was meant to stay hidden.
      if (!(column instanceof SqlColumn) || column._definition.owner !== owner) {
        throw misplaced(`a column of table "${owner.label}" to leave out`, column);
      }
    }
    const rest = this.columns.filter((column) => !unwanted.some(({ key }) => key === column.key));
    if (!rest.length) throw new InvalidSqlError(`Cannot leave out every column of table "${owner.label}": keep one`);
    return new EveryColumn(rest, this._whole && !unwanted.length);
  }

  _expand(outputs: Expression[]): void {
    outputs.push(...this.columns);
  }
}

function keyed(relation: Relation): [string, SqlColumn][] {
  return relation.columns.map((column) => [column.key, column]);
}

const METHODS = {
  allColumns(): EveryColumn {
    return new EveryColumn(relationOf(this).columns);
  },
  withAlias(alias: string): Table {
    if (typeof alias !== "string") throw misplaced("an alias", alias);
    const relation = relationOf(this);
    return makeTable(relation.withAlias(alias), keyed(relation));
  },
  withName(name: TableName): Table {
    const relation = relationOf(this);
    if (!(relation instanceof StoredTable)) {
      throw new InvalidSqlError(`Cannot rename the query "${relation.label}": use withAlias`);
    }
    return makeTable(new StoredTable(parseTableName(name), relation.alias), keyed(relation));
  },
};

/** Fills a new relation with copies of `columns`, and gives the table object for it. */
export function makeTable(owner: Relation, columns: readonly (readonly [string, unknown])[]): Table {
  const table = Object.create(METHODS, { [OWN]: { value: owner } });
  // A write that returns nothing is a table only to be declared.
  if (!columns.length && !(owner as ScopeMember).common?.writes) {
    throw new InvalidSqlError(`Table "${owner.label}" has no column: declare at least one`);
  }
  for (const [key, column] of columns) {
    if (Object.hasOwn(METHODS, key) || owner.positions.has(key)) {
      throw new InvalidSqlError(`The key "${key}" of table "${owner.label}" is taken: give the column another`);
    }
    if (!(column instanceof SqlColumn)) throw misplaced(`a column under the key "${key}"`, column);
    const placed = column._define({ name: column.name || key, key, table, owner });
    const value = placed._keepsKey ? placed.asCamelCase() : placed;
    owner.positions.set(key, owner.columns.push(value) - 1);
    Object.defineProperty(table, key, { value, enumerable: true });
  }
  return table;
}

/**
 * Declares a table. Each column becomes a property of it, under its key.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, table, text } from "@dynamic-sql/core";
 *
 * const person = table("hr.person", {
 *   id: integer().primaryKey().generated(),
 *   firstName: text("first_name"),
 * });
 * assertEquals([person.firstName.key, person.firstName.name], ["firstName", "first_name"]);
 * ```
 */
export function table<const Name extends TableName, Columns extends Record<string, SqlColumn>>(
  name: Name,
  columns: Columns & { allColumns?: never; withAlias?: never; withName?: never },
): TableOf<NameOf<Name>, Columns> {
  return makeTable(new StoredTable(parseTableName(name), undefined), Object.entries(columns ?? {})) as never;
}
