import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogColumn, type CatalogTable } from "./catalog.ts";
import { describeType, readTypes, type TypeUse } from "./postgres_types.ts";

interface ColumnRow
  extends TypeUse, Pick<CatalogColumn, "name" | "primaryKey" | "nullable" | "generated" | "comment"> {}

interface TableRow extends Omit<CatalogTable, "columns"> {
  readonly isView: boolean;
  readonly columns: readonly ColumnRow[];
}

/**
 * Reads PostgreSQL's catalog: tables, partitioned and foreign tables, views and materialized views, but no partition
 * and nothing that an extension owns. Every table keeps its schema, so that `search_path` cannot swap it for another.
 */
export async function readPostgres(ask: Ask, schema: string | undefined): Promise<CatalogTable[]> {
  const wanted = schema ? sql`nspname = ${schema}` : sql`nspname !~ '^(pg_|information_schema$)'`;
  const columns = sql`select json_agg(json_build_object(
'name', attname,
'typeId', atttypid,
'modifier', atttypmod,
'dimensions', attndims,
'written', format_type(atttypid, atttypmod),
'primaryKey', exists (select from pg_catalog.pg_constraint where conrelid = c.oid and contype = 'p' and attnum = any (conkey)),
'nullable', not attnotnull,
'generated', atthasdef or attidentity <> '',
'comment', col_description(c.oid, attnum)) order by attnum)
from pg_catalog.pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped`;
  const tables = await askJson<TableRow>(
    ask,
    sql`select json_build_object(
'schema', nspname,
'name', relname,
'home', nspname = 'public',
'isView', relkind in ('v', 'm'),
'comment', obj_description(c.oid, 'pg_class'),
'columns', coalesce((${columns}), '[]'))::text
from pg_catalog.pg_class c, pg_catalog.pg_namespace n
where n.oid = relnamespace and ${wanted} and relkind in ('r', 'p', 'f', 'v', 'm') and not relispartition
and not exists (select from pg_catalog.pg_depend where classid = c.tableoid and objid = c.oid and deptype = 'e')`,
  );
  const types = await readTypes(ask, tables.flatMap((table) => table.columns));

  function toColumn(row: ColumnRow, isView: boolean): CatalogColumn {
    const { required, hasDefault, ...described } = describeType(types, row);
    // A domain's NOT NULL does not hold in a view, which may have an outer join.
    const nullable = row.nullable && (isView || !required);
    return { ...row, ...described, nullable, generated: row.generated || hasDefault };
  }
  return tables.map((table) => ({ ...table, columns: table.columns.map((row) => toColumn(row, table.isView)) }));
}
