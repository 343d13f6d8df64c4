import { QueryError } from "../core/errors.ts";
import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogColumn, type CatalogTable } from "./catalog.ts";
import { namesOfType, plainDeclaration } from "./type_names.ts";

type ColumnRow = [
  name: string,
  type: string,
  key: number,
  required: number,
  filled: number,
  rowid: number,
  defaultSql: string | null,
];

function toColumn([name, declared, key, required, filled, rowid, defaultSql]: ColumnRow, kind: string): CatalogColumn {
  // A view says BLOB also for a column that has no type, or several.
  const type = kind === "view" && declared === "BLOB" ? "" : declared;
  const declaration = plainDeclaration(type);
  return {
    name,
    typeNames: namesOfType(type),
    declaration,
    needsSample: ["timestamp", "date", "boolean"].includes(declaration.maker),
    defaultSql,
    primaryKey: !!key,
    nullable: !required && !rowid,
    generated: !!(filled || rowid && kind === "table"),
  };
}

/**
 * Reads SQLite's catalog, without the shadow tables and hidden columns of virtual tables, or the tables that SQLite,
 * Cloudflare D1 and libSQL keep for themselves. D1 refuses to list the columns of its own.
 */
export async function readSqlite(ask: Ask, schema: string | undefined): Promise<CatalogTable[]> {
  const tables: CatalogTable[] = [], owner = schema ?? "main";
  const found = await ask(
    sql`select name, type, wr from pragma_table_list where schema = ${owner} and type <> 'shadow'
and name not glob 'sqlite_*' and name not glob '_cf_*' and name <> 'libsql_wasm_func_table'`,
  );
  for (const [name, kind, withoutRowid] of found as [string, string, unknown][]) {
    // A primary key needs an index, unless it is another name for the rowid. No statement can write an empty name.
    const rows = await askJson<ColumnRow>(
      ask,
      sql`select json_array(name, type, pk, "notnull", hidden or upper(dflt_value) <> 'NULL',
pk and not exists (select 1 from pragma_index_list(${name}, ${owner}) where origin = 'pk'), dflt_value)
from pragma_table_xinfo(${name}, ${owner}) where hidden <> 1 and '' not in (name, ${name}) order by cid`,
    ).catch((error) => {
      // A view outlives its tables, and a virtual table's module may not be loaded.
      if (kind !== "table" && error instanceof QueryError && error.kind === "other") return [];
      throw error;
    });
    const columns = rows.map((row) => toColumn(row, kind));
    const key = rows.filter(([, , place]) => place).sort((a, b) => a[2] - b[2]).map(([name]) => name);
    const storageOrder = kind !== "table" ? [] : Number(withoutRowid) ? key : ["_rowid_"];
    tables.push({ schema, name, home: owner === "main", columns, storageOrder });
  }
  return tables;
}
