/** GROUP BY and HAVING. A database must recognise a key wherever it stands again, which bound values get in the way of. */

import type { Expression } from "../../core/expression.ts";
import { commaList, joined, NONE } from "../../core/lists.ts";
import { isPlainObject } from "../../core/part.ts";
import type { GroupWriter, Preview, Writer } from "../../core/writer.ts";
import type { Computed } from "../../expressions/computed.ts";
import { writeRestrictions } from "../restrictions.ts";
import type { SelectClauses } from "./clauses.ts";

/** Whether two bound values are the same. An instance of a class may hide its state, so it equals only itself. */
function isSameValue(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return +a === +b;
  const isData = (value: unknown): value is Record<string, unknown> =>
    Array.isArray(value) || value instanceof Uint8Array || isPlainObject(value);
  if (!isData(a) || !isData(b) || a.constructor !== b.constructor) return Object.is(a, b);
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isSameValue(a[key], b[key]));
}

function isSamePreview(a: Preview, b: Preview): boolean {
  return a.text === b.text && isSameValue(a.values, b.values);
}

function previewOf(w: Writer, expression: Expression): Preview {
  return w.preview((trial) => expression._write(trial));
}

/** Whether two expressions would be written and bound alike, though they were built apart. */
export function isSameExpression(w: Writer, a: Expression, b: Expression): boolean {
  return a._is(b) || a._computed && b._computed && isSamePreview(previewOf(w, a), previewOf(w, b));
}

/** A lone placeholder takes its type from where it stands, so two of them are not one expression. */
function canShare(w: Writer, key: Expression, { text }: Preview): boolean {
  return w.dialect.id === "postgres" && !w.parameters.style.spell && !key._isLiteral &&
    !/^\$\d+$/.test(text);
}

/**
 * PostgreSQL takes `a + $1` in the select list and `a + $2` in GROUP BY for different expressions. Where a key binds
 * values, this gives the group writer by which it has the same placeholders wherever it stands.
 */
export function sharingPlaceholders(
  w: Writer,
  { groupBy, distinct, distinctOn }: SelectClauses,
  outputs: readonly Expression[],
): GroupWriter | undefined {
  const keys = joined(joined(groupBy, distinctOn), distinct ? outputs : NONE);
  if (!keys.length || w.dialect.id !== "postgres" || w.output.purpose === "preview") return undefined;
  const shared: { preview: Preview; text?: string }[] = [];
  for (const key of keys) {
    const preview = key._computed && previewOf(w, key);
    if (preview && preview.values.length && canShare(w, key, preview)) shared.push({ preview });
  }
  if (!shared.length) return undefined;
  return (inner, expression) => {
    const preview = inner.preview(expression._text), key = shared.find((each) => isSamePreview(each.preview, preview));
    return key ? key.text ??= expression._text(inner) : expression._text(inner);
  };
}

/** A key that binds values anew would not be seen as the selected expression, so it is named by its position. */
function writeKey(w: Writer, key: Expression, outputs: readonly Expression[]): string {
  if (key._computed && w.dialect.id !== "plain" && w.output.purpose !== "preview") {
    const preview = previewOf(w, key);
    const bindsAnew = preview.values.length > 0 && !canShare(w, key, preview);
    const at = bindsAnew ? outputs.findIndex((output) => isSameExpression(w, output, key)) : -1;
    if (at >= 0) return `${at + 1}`;
  }
  return key._asKey(w);
}

/** MySQL's HAVING sees no grouped expression. One has a single value in its group, so `min` of it is the same. */
function aggregatingKeys(w: Writer, keys: readonly Expression[]): GroupWriter | undefined {
  if (w.dialect.id !== "mysql" || w.output.purpose === "preview") return undefined;
  const previews = keys.map((key) => w.preview((trial) => key._asKey(trial)));
  return (inner, expression) => {
    const preview = inner.preview(expression._text), isKey = previews.some((key) => isSamePreview(key, preview));
    // Aggregates do not nest.
    const text = expression._text(isKey || (expression as Computed)._mayAggregate ? inner.within(inner.scope) : inner);
    return isKey ? `min(${text})` : text;
  };
}

/** Writes GROUP BY and HAVING, or nothing. */
export function writeGrouping(w: Writer, { groupBy, having }: SelectClauses, outputs: readonly Expression[]): string {
  const keys = groupBy.length ? " group by " + commaList(groupBy, (key) => writeKey(w, key, outputs)) : "";
  if (!having.length) return keys;
  return keys + writeRestrictions(w.within(w.scope, aggregatingKeys(w, groupBy) ?? w.group), " having ", having);
}
