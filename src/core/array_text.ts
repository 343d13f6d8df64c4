/** Reads arrays from text. It is scanned by hand: on a very long item a pattern gives up, on Bun without an error. */
import { closingQuote } from "./closing_quote.ts";

/** Where the bare item that begins at `start` ends. */
function endOfBare(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== "," && text[at] !== "}") at++;
  return at;
}

/**
 * Reads PostgreSQL's text for an array, such as `{1,NULL,"a b"}`, with `readItem` for each item that is not null. Each
 * further dimension is a nested array, and the bounds that may come first are passed over.
 */
export function parseArrayText(text: string, readItem: (text: string) => unknown = (item) => item): unknown[] {
  const outermost: unknown[] = [], open = [outermost];
  for (let at = text.indexOf("{") + 1; at < text.length && open.length; at++) {
    const current = open[open.length - 1]!, first = text[at];
    if (first === "{") open.push(current[current.length] = []);
    else if (first === "}") open.pop();
    else if (first === '"') {
      const quoted = text.slice(at + 1, closingQuote(text, at));
      current.push(readItem(quoted.includes("\\") ? quoted.replace(/\\(.)/gs, "$1") : quoted));
      at += quoted.length + 1;
    } else if (first !== ",") {
      const bare = text.slice(at, endOfBare(text, at));
      current.push(bare === "NULL" ? null : readItem(bare));
      at += bare.length - 1;
    }
  }
  return outermost;
}

/** `json` with each of its numbers in quotes. */
function quoteNumbers(json: string): string {
  let result = "";
  for (let at = 0; at < json.length;) {
    const quote = json.indexOf('"', at), start = quote < 0 ? json.length : quote, end = closingQuote(json, start) + 1;
    result += json.slice(at, start).replace(/-?\d[\d.e+-]*/gi, '"$&"') + json.slice(start, end);
    at = end;
  }
  return result;
}

function isPostgresArray(text: string): boolean {
  const isJsonObject = /^\{\s*"/.test(text) && /^\s*:/.test(text.slice(closingQuote(text, text.indexOf('"')) + 1));
  return !isJsonObject && /^(\[[-\d:[\]]+=)?\{/.test(text);
}

/** The items of a PostgreSQL array or a JSON one, with numbers as text, which `JSON.parse` would round. */
export function itemsOf(cell: unknown): unknown {
  const text = cell instanceof Uint8Array ? new TextDecoder().decode(cell) : cell;
  if (typeof text !== "string") return text;
  return isPostgresArray(text) ? parseArrayText(text) : JSON.parse(quoteNumbers(text));
}
