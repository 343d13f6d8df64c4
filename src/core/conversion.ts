/** Where two expressions of one kind meet, and are stored in different ways: as text and as a number, or in two zones. */

import { forDialect } from "./dialect.ts";
import { convertedAs, type Expression } from "./expression.ts";
import { AS_IT_IS, type SqlForm, type ValueType, type Wrapper } from "./kinds/kind.ts";
import { fillTemplate } from "./template.ts";
import type { Writer } from "./writer.ts";

/** How the dialect takes values of `type`. */
export function formOf(w: Writer, type: ValueType): SqlForm {
  return forDialect(w.dialect, type.sql);
}

/** Whether a converter of the user's decides how a truth, a day or a time is stored, so that we cannot know. */
export function hasOwnForm({ kind, convert, storedAs }: ValueType): boolean {
  return !!convert && !storedAs && (kind === "boolean" || kind === "date" || kind === "timestamp");
}

/** How the dialect compares `expression`. */
export function comparedForm(w: Writer, expression: Pick<Expression, "_type" | "_computed">): SqlForm {
  if (hasOwnForm(expression._type)) return AS_IT_IS;
  const form = formOf(w, expression._type);
  return form.computed && expression._computed ? form.computed : form;
}

/** `inner` and then `outer`, either of which may be missing. */
export function compose(inner: Wrapper | undefined, outer: Wrapper | undefined): Wrapper | undefined {
  return inner && outer ? (operand) => outer(inner(operand)) : inner ?? outer;
}

/** Writes `wrapper` around what `write` gives, which is called for each place where the operand stands. */
export function wrap(wrapper: Wrapper | undefined, write: () => string): string {
  return wrapper ? fillTemplate(wrapper, 1, write) : write();
}

/** The SQL that turns a value stored as `from` into one stored as `to`, if they differ. */
export function conversion(w: Writer, from: ValueType, to: ValueType): Wrapper | undefined {
  if (from.kind !== to.kind) return undefined;
  const source = formOf(w, from), target = formOf(w, to);
  return source.name === target.name ? undefined : compose(source.toCommon, target.fromCommon);
}

/** As {@link conversion}, for what is to be stored in a column of type `to`. A copy from a like column is not cut. */
export function conversionToStore(w: Writer, given: Expression, to: ValueType): Wrapper | undefined {
  const from = given._type, isAsStored = given._isAsStored ?? !given._computed;
  const isCopy = isAsStored && from.sqlType === to.sqlType && from.storedAs?.[0] === to.storedAs?.[0];
  return compose(conversion(w, from, to), from.kind === to.kind && !isCopy ? formOf(w, to).cut : undefined);
}

/** Writes `expression` in the stored form of `type`. */
export function writeIn(w: Writer, type: ValueType, expression: Expression): string {
  const wrapper = conversion(w, expression._type, type);
  return wrapper ? wrap(wrapper, () => expression._operand(w)) : expression._write(w);
}

/** Writes `given` as what is stored in `column`. */
export function writeToStore(w: Writer, column: Expression, given: Expression): string {
  const expression = convertedAs(column, given), wrapper = conversionToStore(w, expression, column._type);
  return wrapper ? wrap(wrapper, () => expression._operand(w)) : expression._write(w);
}
