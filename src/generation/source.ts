import { type CatalogColumn, type Declaration, type ExportedTable, qualifiedName } from "./catalog.ts";
import { columnKeys } from "./naming.ts";

const WIDTH = 80;

// No one layout suits every formatter's settings, and a reformatted file would look out of date.
const HEADER =
  "// Generated from a database's schema. Generate it again rather than edit it.\n// deno-fmt-ignore-file\n";

/** Controls, line separators, and the marks that reorder the text around them. */
const UNSEEN = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

function quote(text: string): string {
  return JSON.stringify(text).replace(UNSEEN, (unseen) => `\\u{${unseen.charCodeAt(0).toString(16)}}`);
}

/** A doc comment of one line, which can neither end early nor hold a directive such as the compiler's. */
function docComment(indent: string, text: string | null | undefined): string {
  const line = text?.replace(UNSEEN, " ").replace(/\s+/g, " ").replace(/(?<=\*)\/|\B@/g, "\\$&").trim();
  return line ? `${indent}/** ${line} */\n` : "";
}

function fitting(line: string, broken: string): string {
  return (line.length > WIDTH ? broken : line) + "\n";
}

/** Notes that the source imports a name, and gives what the source calls it. */
type Importer = (name: string) => string;

/** The call that makes a column. `labels` is the text of an enumeration's list, and `name` is empty or quoted. */
function printMaker(declaration: Declaration, labels: string, name: string, imported: Importer): string {
  const { maker, isArray, sqlType, storedAs } = declaration;
  const call = (callee: string, ...given: string[]): string => `${callee}(${given.filter(Boolean).join(", ")})`;
  let text = call(imported(maker) + (maker === "column" ? "<unknown>" : ""), labels, isArray ? "" : name);
  if (sqlType) text += call(".withSqlType", quote(sqlType));
  if (storedAs) {
    text += call(
      ".storedAs",
      ...storedAs.map((form) => typeof form === "string" ? quote(form) : `${form}`),
    );
  }
  return isArray ? call(imported("array"), text, name) : text;
}

function printColumn(column: CatalogColumn, key: string, imported: Importer): string {
  const { declaration, comment } = column;
  const name = column.name === key ? "" : quote(column.name);
  const flags = (["primaryKey", "nullable", "generated"] as const).map((flag) => column[flag] ? `.${flag}()` : "");
  const entry = (labels: string): string =>
    `  ${key}: ${printMaker(declaration, labels, name, imported)}${flags.join("")},`;
  const doc = docComment("  ", `${comment ?? ""} ${declaration.note ?? ""}`);
  const labels = declaration.labels?.map(quote);
  if (!labels) return `${doc}${entry("")}\n`;
  return doc + fitting(entry(`[${labels.join(", ")}]`), entry(`[\n    ${labels.join(",\n    ")},\n  ]`));
}

function printTable(table: ExportedTable, imported: Importer): string {
  const { schema, name, comment, columns, exportName } = table, whole = qualifiedName(table);
  const keys = columnKeys(columns.map((column) => column.name));
  const lines = columns.map((column, i) => printColumn(column, keys[i]!, imported)).join("");
  if (!lines) return `// Left out, for want of a column that can be read: ${quote(whole)}\n`;
  const written = `${schema}${name}`.includes(".")
    ? `{ ${schema ? `schema: ${quote(schema)}, ` : ""}name: ${quote(name)} }`
    : quote(whole);
  return `${docComment("", comment)}export const ${exportName} = ${imported("table")}(${written}, {\n${lines}});\n`;
}

/** The module that declares `tables`. */
export function printSource(tables: readonly ExportedTable[], importFrom: string): string {
  const exported = new Set(tables.map((table) => table.exportName)), specifiers = new Set<string>();
  const imported: Importer = (name) => {
    const local = exported.has(name) ? name + "_" : name;
    specifiers.add(local === name ? name : `${name} as ${local}`);
    return local;
  };
  const declarations = tables.map((table) => printTable(table, imported));
  const used = [...specifiers].sort(), from = `} from ${quote(importFrom)};`;
  const imports = fitting(`import { ${used.join(", ")} ${from}`, `import {\n  ${used.join(",\n  ")},\n${from}`);
  return [HEADER, imports, ...declarations].join("\n");
}
