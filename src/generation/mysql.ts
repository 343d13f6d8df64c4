import { enclose } from "../core/spelling.ts";
import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogColumn, type CatalogTable, type Declaration } from "./catalog.ts";
import { namesOfType, plainDeclaration } from "./type_names.ts";

type TableRow = [schema: string, name: string, type: string, comment: string, current: string | null];
type ColumnRow = [
  name: string,
  type: string,
  nullable: string,
  fallback: string | null,
  extra: string,
  comment: string,
];

const ESCAPES: Readonly<Record<string, string>> = { 0: "\0", n: "\n", r: "\r" };

/** The labels of `enum('a','b')`. The catalog writes `?` for a character of four bytes, so then they are not known. */
function labelsOf(type: string): string[] | undefined {
  if (!/^enum\([^?]*$/.test(type)) return undefined;
  return type.match(/'(''|[^'])*'/g)!.map((literal) =>
    literal.slice(1, -1).replace(/['\\](.)/g, (_, escaped: string) => ESCAPES[escaped] ?? escaped)
  );
}

/** The type, where it rounds or cuts values, or has another form inside an expression. */
function sqlTypeOf(type: string): string | undefined {
  const [, clock, digits = "0"] = /^(datetime|timestamp)(?:\((\d)\))?/.exec(type) ?? [];
  if (clock) return digits === "6" ? undefined : `${clock}(${digits})`;
  return /^(bit\(\d+\)|float)/.exec(type)?.[0];
}

function declarationOf(type: string, fallback: string | null): Declaration {
  const labels = labelsOf(type), plain = plainDeclaration(type);
  if (labels) return { maker: "enumeration", labels: [...new Set(labels)] };
  if (type === "uuid") return { maker: "uuid" };
  if (/^bit\((?!1\))/.test(type)) return { maker: "blob", sqlType: sqlTypeOf(type) };
  const isTime = plain.maker === "timestamp" || plain.maker === "date";
  if (isTime && /^'?\d{4}-(00|\d\d-00)/.test(fallback ?? "")) {
    return { maker: "text", note: `(${type}) Text, since its default is a zero date.` };
  }
  return { ...plain, sqlType: sqlTypeOf(type) };
}

/**
 * Reads the catalog of MySQL or MariaDB, a table at a time: a join of its views would open every table on the server,
 * and take `Item` for `item`.
 */
export async function readMysql(ask: Ask, schema: string | undefined): Promise<CatalogTable[]> {
  const tables: CatalogTable[] = [];
  const found = await askJson<TableRow>(
    ask,
    sql`select cast(json_array(table_schema, table_name, table_type, table_comment, database()) as char)
from information_schema.tables
where table_schema = ${schema ?? sql`database()`} and table_type not in ('SEQUENCE', 'TEMPORARY')`,
  );
  for (const [owner, name, kind, comment, current] of found) {
    const where = sql`where table_schema = ${owner} and table_name = ${name}`;
    const view = /VIEW/.test(kind);
    // An enum or a set of the binary character set holds bytes, which its type does not say.
    const rows = await askJson<ColumnRow>(
      ask,
      sql`select cast(json_array(column_name, if(character_set_name = 'binary', '', column_type),
is_nullable, column_default, extra, column_comment) as char)
from information_schema.columns ${where} order by ordinal_position`,
    );
    // The columns' own "PRI" also marks a unique index of a table that has no primary key.
    const key = (await ask(
      sql`select cast(column_name as char) from information_schema.statistics ${where} and index_name = 'PRIMARY'`,
    )).flat();
    // MariaDB's JSON is longtext with a check. The definition shows that to every user who may read the table.
    const definition = !view && rows.some(([, type]) => type === "longtext")
      ? (await ask(sql.raw(`show create table ${enclose("`", owner)}.${enclose("`", name)}`)))[0]![1]!
      : "";
    const isJson = (name: string): boolean =>
      [enclose("`", name), enclose('"', name)].some((quoted) => definition.includes(`CHECK (json_valid(${quoted}))`));
    const typeOf = (name: string, type: string): string => type === "longtext" && isJson(name) ? "json" : type;
    const columns = rows.map(([name, type, nullable, fallback, extra, comment]): CatalogColumn => ({
      name,
      typeNames: namesOfType(typeOf(name, type)),
      declaration: declarationOf(typeOf(name, type), fallback),
      // MariaDB adds a versioned table's computed end time to its key, which no other computed column can be part of.
      primaryKey: key.includes(name) && !(/VERSIONED/.test(kind) && /GENERATED/.test(extra)),
      nullable: nullable === "YES",
      // MariaDB spells the default of a nullable column that has none as NULL.
      generated: (fallback ?? "NULL") !== "NULL" || /auto_increment|GENERATED/.test(extra),
      comment,
    }));
    tables.push({ schema, name, home: owner === current, comment: view ? "" : comment, columns });
  }
  return tables;
}
