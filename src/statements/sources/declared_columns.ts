import { misplaced } from "../../core/part.ts";
import type { Declared } from "../../core/tags.ts";
import { bound } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import type { DerivedTable } from "../select/types.ts";

/** The columns that `valuesTable` and `sqlTable` are given: makers, or columns of a table, whose types they take. */
export type DeclaredColumns = Record<string, SqlColumn>;

/** A table with the types of `Columns` under their keys. Whatever else was declared of them does not carry over. */
export type DeclaredTable<Name, Columns extends DeclaredColumns> = DerivedTable<Name, DeclaredRow<Columns>>;

/** A row of such a table. */
export type DeclaredRow<Columns extends DeclaredColumns> = {
  [Key in keyof Columns]: Columns[Key]["_value"] | ("null" extends Declared<Columns[Key]> ? null : never);
};

/** The columns of a table that is to be called `name`, by key. It throws unless that is what was given. */
export function expectColumns(name: unknown, columns: unknown): [string, SqlColumn][] {
  if (typeof name !== "string") throw misplaced("a name for the table", name);
  if (typeof columns !== "object" || !columns) throw misplaced("an object of columns", columns);
  return Object.entries(columns).map(([key, column]) => {
    if (!(column instanceof SqlColumn)) throw misplaced(`a column under the key "${key}"`, column);
    return [key, column];
  });
}

/** A column called `name` with the type of `like`, whose values the database has from no stored column. */
export function columnLike(like: SqlColumn, name: string, derived: boolean, Column = SqlColumn<unknown>): SqlColumn {
  const { jdbcType, javaType, typeHandlerName, nullable } = like._definition;
  const definition = { javaType, typeHandlerName, nullable, derived, selected: bound(null, like) };
  return new Column(name, jdbcType)._retype(like._type)._define(definition);
}
