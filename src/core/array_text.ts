/** A brace, a quoted item, or a bare one. */
const TOKENS = /[{}]|"((?:[^"\\]|\\.)*)"|[^{},"]+/gs;

/**
 * Reads PostgreSQL's text for an array, such as `{1,NULL,"a b"}`, with `readItem` for each item that is not null. Each
 * further dimension is a nested array, and the bounds that may come first are passed over.
 */
export function parseArrayText(text: string, readItem: (text: string) => unknown): unknown[] {
  const open: unknown[][] = [[]];
  for (const [token, quoted] of text.slice(text.indexOf("{")).matchAll(TOKENS)) {
    const current = open.at(-1)!;
    if (token === "{") open.push(current[current.length] = []);
    else if (token === "}") open.pop();
    else if (quoted !== undefined) current.push(readItem(quoted.replace(/\\(.)/gs, "$1")));
    else current.push(token === "NULL" ? null : readItem(token));
  }
  return open[0]![0] as unknown[];
}

/** A JSON string or a JSON number. */
const JSON_SCALARS = /"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gis;

/** The items of a PostgreSQL array or a JSON one, with numbers as text, which `JSON.parse` would round. */
export function itemsOf(cell: unknown): unknown {
  const text = cell instanceof Uint8Array ? new TextDecoder().decode(cell) : cell;
  if (typeof text !== "string") return text;
  const isJsonObject = /^\{\s*"(?:[^"\\]|\\.)*"\s*:/.test(text);
  if (!isJsonObject && /^(\[[-\d:[\]]+=)?\{/.test(text)) return parseArrayText(text, (item) => item);
  return JSON.parse(text.replace(JSON_SCALARS, (scalar) => scalar[0] === '"' ? scalar : `"${scalar}"`));
}
