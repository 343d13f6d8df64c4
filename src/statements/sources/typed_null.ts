/** Nulls that have a column's SQL type. Beside one, bound values take that type, where they would otherwise be text. */

import type { Expression } from "../../core/expression.ts";
import type { ValueType } from "../../core/kinds/kind.ts";
import type { Writer } from "../../core/writer.ts";
import { SqlColumn } from "../../schema/column.ts";
import { StoredTable } from "../../schema/stored_table.ts";

const POSTGRES_TYPES: Readonly<Record<string, string>> = {
  integer: "bigint",
  bigint: "bigint",
  real: "double precision",
  decimal: "numeric",
  text: "text",
  boolean: "boolean",
  date: "date",
  timestamp: "timestamptz",
  blob: "bytea",
};

/** What PostgreSQL calls `type`, if its kind says. */
function postgresTypeOf({ kind, item, sqlType, isUuid, storedAs }: ValueType): string | undefined {
  if (sqlType) return sqlType;
  if (item) return (postgresTypeOf(item) ?? "text") + "[]";
  if (isUuid) return "uuid";
  if (!storedAs) return POSTGRES_TYPES[kind];
  const [form] = storedAs;
  return typeof form !== "string" || form.startsWith("epoch") ? "numeric" : "text";
}

/** The column of a stored table whose values `column` has, through any subqueries. */
function storedColumnOf(column: Expression | undefined): SqlColumn | undefined {
  while (column instanceof SqlColumn) {
    if (column._definition.owner instanceof StoredTable) return column;
    column = column._definition.selected;
  }
}

/** A null of the type of `like`. Only the database knows a stored column's, which may be an enum or have a collation. */
export function typedNull(w: Writer, like: SqlColumn): string {
  const type = like._type, stored = storedColumnOf(like);
  // A JSON document brings its own cast.
  if (type.kind === "json" && !type.item) return "null";
  // MySQL needs only text's collation, and would make bytes of a BIT beside a number.
  if (stored && (w.dialect.id !== "mysql" || type.kind === "text")) {
    const table = (stored._definition.owner as StoredTable).enter(w, undefined);
    return `(select ${table.name}.${stored._bare(w)} from ${table.name} where false)`;
  }
  const name = w.dialect.id === "postgres" && postgresTypeOf(type);
  return name ? `null::${name}` : "null";
}
