/** Reads the stored forms out of source that was generated before, also after a formatter has laid it out anew. */

import { InvalidValueError } from "../core/errors.ts";
import { type CatalogTable, type Declaration, qualifiedName } from "./catalog.ts";
import { NOTE_START } from "./stored_forms.ts";

/** Gives the maker, stored form, SQL type and note with which the previous source declares a column. */
export type Previous = (table: CatalogTable, column: string) => Declaration | undefined;

/** A comment, a string, a word or a number, or any other character. */
const TOKENS = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'|-?[\p{IDC}$]+|\S/gu;

const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

function isString(token: string | undefined): token is string {
  return /^["']./.test(token ?? "");
}

function unquote(token: string): string {
  return token.slice(1, -1).replace(/\\(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|(.))/gi, (_, braced, plain, other) => {
    return other ? ESCAPES[other] ?? other : String.fromCodePoint(parseInt(braced ?? plain, 16));
  });
}

/** The tokens of each item of the list that the bracket at `open` starts. An item that the text cuts short is left out. */
function itemsAt(tokens: readonly string[], open: number): string[][] {
  const items: string[][] = [];
  for (let at = open + 1, start = at, depth = 0; at < tokens.length && depth >= 0; at++) {
    const token = tokens[at]!;
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (depth > 0 || depth === 0 && token !== ",") continue;
    if (at > start) items.push(tokens.slice(start, at));
    start = at + 1;
  }
  return items;
}

/** The name of a column and its declaration, from the tokens of `key: maker("name").storedAs("form")`. */
function readColumn(entry: readonly string[]): [string, Declaration] {
  const comments = entry.filter((token) => token.startsWith("/*"));
  const note = comments.map((text) => text.replace(/^\/\*+|\*\/$|^\s*\* /gm, "").replace(/\s+/g, " ").trim())
    .find((text) => NOTE_START.test(text));
  const code = entry.filter((token) => !token.startsWith("/*"));
  const [key = "", , maker = ""] = code, name = code[code.indexOf("(") + 1];
  const argumentsOf = (method: string): (string | number)[] | undefined => {
    const call = code.indexOf(method, 3);
    return call < 0
      ? undefined
      : itemsAt(code, call + 1).map(([each]) => isString(each) ? unquote(each) : Number(each));
  };
  // Only beside a stored form has a sample given the SQL type.
  const storedAs = argumentsOf("storedAs"), sqlType = storedAs && argumentsOf("withSqlType")?.join();
  return [isString(name) ? unquote(name) : isString(key) ? unquote(key) : key, { maker, storedAs, sqlType, note }];
}

/** Reads `source`. What is not the declaration of a table is passed over. */
export function readPrevious(source: string): Previous {
  const tokens = (source.match(TOKENS) ?? []).filter((token) => !token.startsWith("//"));
  const tables = new Map<string, Map<string, Declaration>>();
  tokens.forEach((token, at) => {
    if (token !== "table" || tokens[at + 1] !== "(") return;
    // The name is one string, or an object of the schema and then the name.
    const [name = [], columns = []] = itemsAt(tokens, at + 1);
    tables.set(name.filter(isString).map(unquote).join("."), new Map(itemsAt(columns, 0).map(readColumn)));
  });
  return (table, column) => {
    const declaration = (tables.get(qualifiedName(table)) ?? tables.get(table.name))?.get(column);
    // Saved in a legacy code page, a name loses its accented letters, and the column would silently lose its form.
    if (declaration || !source.includes("\ufffd")) return declaration;
    throw new InvalidValueError(
      `Cannot find "${table.name}.${column}" in the previous source, which has damaged characters: save it as UTF-8`,
    );
  };
}
