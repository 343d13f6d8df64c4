import type { CatalogColumn, CatalogTable } from "./catalog.ts";
import { columnKeys, exportNames } from "./naming.ts";
import { makerOf } from "./type_names.ts";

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

function printColumn(column: CatalogColumn, key: string, imports: Set<string>): string {
  const { name, type, comment } = column;
  const labels = column.labels?.map(quote);
  const maker = labels ? "text" : makerOf(type);
  const unknown = maker === "column", start = `  ${key}: ${maker}`;
  const flags = (["primaryKey", "nullable", "generated"] as const).map((flag) => column[flag] ? `.${flag}()` : "");
  const end = `(${name === key ? "" : quote(name)})${flags.join("")},`;
  imports.add(maker);
  const doc = docComment("  ", `${comment ?? ""} ${unknown && type ? `(${type})` : ""}`);
  if (!labels) return `${doc}${start}${unknown ? "<unknown>" : ""}${end}\n`;
  return doc +
    fitting(`${start}<${labels.join(" | ")}>${end}`, `${start}<\n    | ${labels.join("\n    | ")}\n  >${end}`);
}

function printTable({ schema, name, comment, columns }: CatalogTable, as: string, imports: Set<string>): string {
  const whole = schema ? `${schema}.${name}` : name;
  const keys = columnKeys(columns.map((column) => column.name));
  const lines = columns.map((column, i) => printColumn(column, keys[i]!, imports)).join("");
  if (!lines) return `// Left out, for want of a column that can be read: ${quote(whole)}\n`;
  const written = `${schema}${name}`.includes(".")
    ? `{ ${schema ? `schema: ${quote(schema)}, ` : ""}name: ${quote(name)} }`
    : quote(whole);
  imports.add("table");
  return `${docComment("", comment)}export const ${as} = table(${written}, {\n${lines}});\n`;
}

/** The module that declares `tables`. With `prefixed`, those that are not at home are named after their schema too. */
export function printSource(tables: readonly CatalogTable[], importFrom: string, prefixed: boolean): string {
  // By code unit, since a collation differs from one server or locale to the next.
  const rank = ({ home, schema, name }: CatalogTable): string => `${home ? "" : schema}\0${name}`;
  const sorted = [...tables].sort((a, b) => rank(a) < rank(b) ? -1 : 1);
  const imports = new Set<string>();
  const names = exportNames(sorted.map((table) => prefixed && !table.home ? rank(table) : table.name));
  const declarations = sorted.map((table, i) => printTable(table, names[i]!, imports));
  const used = [...imports].sort(), from = `} from ${quote(importFrom)};`;
  const imported = fitting(`import { ${used.join(", ")} ${from}`, `import {\n  ${used.join(",\n  ")},\n${from}`);
  return [HEADER, imported, ...declarations].join("\n");
}
