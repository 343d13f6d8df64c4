import { QueryError } from "../core/errors.ts";
import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogColumn, type CatalogTable } from "./catalog.ts";

type ColumnRow = [name: string, type: string, key: number, required: number, filled: number, rowid: number];

/**
 * Reads SQLite's catalog, without the shadow tables and hidden columns of virtual tables, or the tables that SQLite,
 * Cloudflare D1 and libSQL keep for themselves. D1 refuses to list the columns of its own.
 */
export async function readSqlite(ask: Ask, schema: string | undefined): Promise<CatalogTable[]> {
  const tables: CatalogTable[] = [], owner = schema ?? "main";
  const found = await ask(
    sql`select name, type from pragma_table_list where schema = ${owner} and type <> 'shadow'
and name not glob 'sqlite_*' and name not glob '_cf_*' and name <> 'libsql_wasm_func_table'`,
  );
  for (const [name, kind] of found as [string, string][]) {
    // A primary key needs an index, unless it is another name for the rowid. No statement can write an empty name.
    const rows = await askJson<ColumnRow>(
      ask,
      sql`select json_array(name, type, pk, "notnull", hidden or upper(dflt_value) <> 'NULL',
pk and not exists (select 1 from pragma_index_list(${name}, ${owner}) where origin = 'pk'))
from pragma_table_xinfo(${name}, ${owner}) where hidden <> 1 and '' not in (name, ${name}) order by cid`,
    ).catch((error) => {
      // A view outlives its tables, and a virtual table's module may not be loaded.
      if (kind !== "table" && error instanceof QueryError && error.kind === "other") return [];
      throw error;
    });
    const columns = rows.map(([name, type, key, required, filled, rowid]): CatalogColumn => ({
      name,
      // A view says BLOB also for a column that has no type, or several.
      type: kind === "view" && type === "BLOB" ? "" : type,
      primaryKey: !!key,
      nullable: !required && !rowid,
      generated: !!(filled || rowid && kind === "table"),
    }));
    tables.push({ schema, name, home: owner === "main", columns });
  }
  return tables;
}
