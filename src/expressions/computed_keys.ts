/**
 * Computed keys of GROUP BY, DISTINCT and DISTINCT ON. A database must recognise such a key wherever it stands again, and
 * bound values get in the way of that. A computed expression brings this code, so a program with none does not bundle it.
 *
 * @module
 */

import type { Expression, KeyRules } from "../core/expression.ts";
import { isPlainObject } from "../core/part.ts";
import { type Preview, previewAt } from "../core/preview.ts";
import type { GroupWriter, Writer } from "../core/writer.ts";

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
  return previewAt(w, (trial) => expression._write(trial));
}

function isSame(w: Writer, a: Expression, b: Expression): boolean {
  return a._is(b) || isSamePreview(previewOf(w, a), previewOf(w, b));
}

/** A lone placeholder takes its type from where it stands, so two of them are not one expression. */
function canShare(w: Writer, key: Expression, { text }: Preview): boolean {
  return w.dialect.id === "postgres" && !w.parameters.style.spell && !key._isLiteral && !/^\$\d+$/.test(text);
}

/** PostgreSQL takes `a + $1` in the select list and `a + $2` in GROUP BY for different expressions. */
function sharingPlaceholders(w: Writer, keys: readonly Expression[]): GroupWriter | undefined {
  if (w.dialect.id !== "postgres" || w.output.purpose === "preview") return undefined;
  const shared: { preview: Preview; text?: string }[] = [];
  for (const key of keys) {
    const preview = key._keyRules && previewOf(w, key);
    if (preview && preview.values.length && canShare(w, key, preview)) shared.push({ preview });
  }
  if (!shared.length) return undefined;
  return (inner, expression) => {
    const preview = previewAt(inner, expression._text),
      key = shared.find((each) => isSamePreview(each.preview, preview));
    return key ? key.text ??= expression._text(inner) : expression._text(inner);
  };
}

/** A key that binds values anew would not be seen as the selected expression, so it is named by its position. */
function writeKey(w: Writer, key: Expression, outputs: readonly Expression[]): string {
  if (w.dialect.id !== "plain" && w.output.purpose !== "preview") {
    const preview = previewOf(w, key), bindsAnew = preview.values.length > 0 && !canShare(w, key, preview);
    const at = bindsAnew ? outputs.findIndex((output) => output._keyRules && isSame(w, output, key)) : -1;
    if (at >= 0) return `${at + 1}`;
  }
  return key._asKey(w);
}

/** MySQL's HAVING sees no grouped expression. One has a single value in its group, so `min` of it is the same. */
function inHaving(w: Writer, keys: readonly Expression[]): GroupWriter | undefined {
  if (w.dialect.id !== "mysql" || w.output.purpose === "preview") return w.group;
  const previews = keys.map((key) => previewAt(w, (trial) => key._asKey(trial)));
  return (inner, expression) => {
    const preview = previewAt(inner, expression._text), isKey = previews.some((key) => isSamePreview(key, preview));
    // Aggregates do not nest.
    const text = expression._text(isKey || expression._mayAggregate ? inner.within(inner.scope) : inner);
    return isKey ? `min(${text})` : text;
  };
}

/** What a computed expression gives as its `_keyRules`. */
export const COMPUTED_KEYS: KeyRules = { isSame, sharingPlaceholders, writeKey, inHaving };
