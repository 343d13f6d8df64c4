import type { CatalogTable, ExportedTable } from "./catalog.ts";

/** What a module cannot declare, also once it is compiled to CommonJS. */
const RESERVED =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|exports?|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|require|return|static|super|switch|this|throw|true|try|typeof|undefined|var|void|while|with|yield)$/;

/**
 * The imports to which a table's name gives way. The list must not grow, or generating again would rename an export
 * that programs use: any other import gives way to the table.
 */
const KEPT_FOR_IMPORTS = /^(bigint|blob|boolean|column|date|decimal|integer|json|real|table|text|timestamp)$/;

/** What no identifier holds. Compilers disagree on letters past U+FFFF, where Unicode adds its new ones. */
const SEPARATOR = /[^\p{L}\p{M}\p{Nd}]|\P{IDC}|[^\0-\uffff]/u;

/** Where a word starts in `albumId` or `HTTPStatus`, but not within `IDs`. */
const HUMP = /(?<=[\p{Ll}\d])(?=\p{Lu})|(?=\p{Lu}(?!s$)\p{Ll})/u;

function camelCase(name: string): string {
  const words = name.normalize("NFKC").split(SEPARATOR).flatMap((part) => part.split(HUMP)).filter(Boolean);
  const joined = words.map((word, i) => word.toLowerCase().replace(/./, (first) => i ? first.toUpperCase() : first));
  return joined.join("").replace(/^(?!\p{L})/u, "_");
}

/**
 * A different identifier for each name. A word that is taken gains `_`, and a repeat `_2`, `_3` and so on: camel case
 * ends in neither, so no name loses its identifier to these. A name in camel case already goes first.
 */
function identifiers(names: readonly string[], isTaken: (word: string) => boolean): string[] {
  const counts = new Map<string, number>();
  return names.map((name, i) => {
    const word = camelCase(name);
    const exact = names.indexOf(word), plain = isTaken(word) ? word + "_" : word;
    if (exact === i) return plain;
    const count = (counts.get(word) ?? (exact < 0 ? 0 : 1)) + 1;
    counts.set(word, count);
    return count > 1 ? `${word}_${count}` : plain;
  });
}

/** Sorts tables and names their exports. With `prefixed`, those that are not at home are named after their schema too. */
export function nameExports(tables: readonly CatalogTable[], prefixed: boolean): ExportedTable[] {
  // By code unit, since a collation differs from one server or locale to the next.
  const rank = ({ home, schema, name }: CatalogTable): string => `${home ? "" : schema}\0${name}`;
  const sorted = [...tables].sort((a, b) => rank(a) < rank(b) ? -1 : 1);
  const names = identifiers(
    sorted.map((table) => prefixed && !table.home ? rank(table) : table.name),
    (word) => RESERVED.test(word) || KEPT_FOR_IMPORTS.test(word),
  );
  return sorted.map((table, i) => ({ ...table, exportName: names[i]! }));
}

/** The keys of a table's columns. A record could not leave out a key, such as `constructor`, that all objects have. */
export function columnKeys(names: readonly string[]): string[] {
  return identifiers(names, (word) => /^(allColumns|withAlias|withName)$/.test(word) || word in {});
}
