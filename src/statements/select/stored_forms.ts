import { formRulesOf } from "../../core/expression.ts";
import type { ValueType } from "../../core/kinds/kind.ts";
import type { Writer } from "../../core/writer.ts";
import type { SelectClauses } from "./clauses.ts";

/**
 * `select`, with each column in the stored form of the one of `types` in its place: those of a union's first arm or,
 * where the rows are `toStore`, of an insert's table.
 */
export function inStoredForms<Select extends SelectClauses>(
  w: Writer,
  select: Select,
  types: readonly ValueType[],
  toStore: boolean,
): Select {
  const outputs = select._outputs();
  const items = outputs.map((output, at) => formRulesOf(output)?.convert(w, output, types[at]!, toStore) ?? output);
  if (items.every((item, at) => item === outputs[at])) return select;
  const arms = select.arms.map((arm) => ({ ...arm, select: inStoredForms(w, arm.select, types, toStore) }));
  // A union or a distinct select can be sorted only by what it selects.
  const orderBy = select.orderBy.map((key) => {
    const item = (arms.length || select.distinct) && items[outputs.findIndex((output) => output._is(key))];
    return item ? item._with("order", key.order) : key;
  });
  return (select as unknown as { _with(changes: object): Select })._with({ items, arms, orderBy });
}
