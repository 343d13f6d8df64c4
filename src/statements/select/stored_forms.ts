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
  const rules = select._outputs().map(formRulesOf).find(Boolean);
  return rules ? rules.convertColumns(w, select, types, toStore) as Select : select;
}
