/** A select whose columns must be in given stored forms: those of a union's first arm, or of an insert's table. */

import { wrap } from "../../core/conversion.ts";
import type { Expression } from "../../core/expression.ts";
import type { ValueType, Wrapper } from "../../core/kinds/kind.ts";
import { Computed } from "../../expressions/computed.ts";
import type { SelectClauses } from "./clauses.ts";

/** Gives the SQL that turns one type into another, if any is needed. */
type Converter = (from: ValueType, to: ValueType) => Wrapper | undefined;

function converted(output: Expression, type: ValueType, convert: Converter): Expression {
  if (!convert(output._type, type)) return output;
  // A plain value is bound in the wanted form. The rows of a select pass through no conversion of the user's.
  const like = output._with("_type", { ...type, toDatabase: undefined, convert: undefined });
  const source = output._takenAs?.(like) ?? output, wrapper = convert(source._type, type);
  const node = new Computed(
    output.name,
    [source],
    like,
    output._nullable,
    (w) => wrap(wrapper, () => source._operand(w)),
  );
  return node._alias(output.alias ?? output.name);
}

/** `select`, with each column that is not stored as the one of `types` in its place converted to that. */
export function inStoredForms<Select extends SelectClauses>(
  select: Select,
  types: readonly ValueType[],
  convert: Converter,
): Select {
  const outputs = select._outputs(), items = outputs.map((output, at) => converted(output, types[at]!, convert));
  if (items.every((item, at) => item === outputs[at])) return select;
  const arms = select.arms.map((arm) => ({ ...arm, select: inStoredForms(arm.select, types, convert) }));
  // A key that names a column by its alias, or sorts a union, must go on meaning that column.
  const orderBy = select.orderBy.map((key) => {
    const at = outputs.findIndex((output) => output._is(key));
    return at >= 0 && (select.arms.length || select.distinct) ? items[at]!._with("order", key.order) : key;
  });
  return (select as unknown as { _with(changes: object): Select })._with({ items, arms, orderBy });
}
