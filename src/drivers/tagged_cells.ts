/**
 * Exact cells through SQLite clients that give numbers as doubles, and so cannot carry a 64-bit integer or an infinity.
 * The statement is rewritten to give such a cell as text, after a letter that says what it was.
 */
import { changeColumn } from "./cells.ts";
import { splitReturning } from "./sqlite_tokens.ts";

/** Tags the value of a select item. The subquery names it, so that it is computed, and its values bound, only once. */
function withTag(item: string): string {
  const cases = "when typeof(v) = 'integer' then 'i' || v when typeof(v) = 'text' then 't' || v " +
    "when v = 9e999 then 'rInfinity' when v = -9e999 then 'r-Infinity' else v";
  return `(with "(cell)"(v) as (select ${item}\n) select case ${cases} end from "(cell)")`;
}

function withoutTag(cell: unknown): unknown {
  if (typeof cell !== "string") return cell;
  const text = cell.slice(1);
  if (cell[0] === "t") return text;
  const number = Number(text);
  return cell[0] === "r" || Number.isSafeInteger(number) ? number : BigInt(text);
}

/**
 * Rewrites a select, or a write with `returning`, to tag each column for which `tagged` is true. Every column also gets
 * a name of its own, so that a client whose rows are objects loses none, and keeps their order.
 */
export function withTags(sql: string, tagged: readonly boolean[]): string {
  const names = tagged.map((_, at) => `c${at}`);
  const returning = splitReturning(sql);
  const items = (returning?.items ?? names).map((item, at) => {
    // An item of `returning` may have an alias already, which a subquery hides.
    const plain = returning ? `(select ${item}\n)` : item;
    return `${tagged[at] ? withTag(item) : plain} as ${names[at]}`;
  }).join(", ");
  if (returning) return `${returning.write}returning ${items}`;
  // SQLite keeps the order of a subquery that is the only source of a select with no order of its own.
  return `with "(rows)"(${names.join(", ")}) as (${sql}\n) select ${items} from "(rows)"`;
}

/** Turns the cells of the tagged columns back into their values, in place. */
export function removeTags(rows: unknown[][], tagged: readonly boolean[]): void {
  tagged.forEach((isTagged, at) => {
    if (isTagged) changeColumn(rows, at, withoutTag);
  });
}
