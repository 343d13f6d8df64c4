import { onOne, present, type Rule, type ValueCondition } from "../conditions/condition.ts";
import type { Expression } from "../core/expression.ts";
import { misplaced } from "../core/part.ts";
import { Fragment, FragmentValue } from "./fragment.ts";

/** Whether `value` is one of the subject's own values, rather than, say, a length or a JSON key. */
function belongsTo({ _type }: Expression, value: unknown): boolean {
  return typeof value === "object" || _type.kind !== "json" && (!!_type.toDatabase || _type.accepts(value));
}

/**
 * Gives a maker of conditions of your own, with `filter` and `map`. Where `write` binds the value itself and it is of
 * the column's type, the column's conversions apply.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, defineCondition, jdbcStrategy, sql, table, text } from "@dynamic-sql/core";
 *
 * const matches = defineCondition<string>((column, pattern) => sql`${column} regexp ${pattern}`);
 * const pet = table("pet", { name: text() });
 * const query = countFrom(pet).where(pet.name, matches("r").map((start) => "^" + start)).render(jdbcStrategy);
 * assertEquals([query.sql, query.values], ["select count(*) from pet where (name regexp ?)", ["^r"]]);
 * ```
 */
export function defineCondition<T>(
  write: (column: Expression<T>, value: T) => Fragment,
): <V extends T | null | undefined>(value: V) => ValueCondition<V> {
  if (typeof write !== "function") throw misplaced("a function", write);
  const rule: Rule = {
    operator: "sql",
    write(w, subject, value): string {
      const fragment = write(subject as Expression<T>, present(subject, value) as T);
      if (!(fragment instanceof Fragment)) throw misplaced("defineCondition's function to return sql`…`", fragment);
      const operands = fragment.operands.map((each) =>
        each instanceof FragmentValue && each._given === value && belongsTo(subject, value)
          ? new FragmentValue(value, subject)
          : each
      );
      return `(${new Fragment(fragment.strings, operands, fragment, true)._write(w)})`;
    },
  };
  return (value) => onOne(rule, value) as never;
}
