import { Expression } from "../core/expression.ts";
import { checkDepth } from "../core/limits.ts";
import { isPlainObject, Part } from "../core/part.ts";
import { type CriterionModel, isCriterion } from "../criteria/predicate.ts";
import { BoundValue, Computed } from "./computed.ts";

/** Adds to `found` every expression, table and subquery in `part`, but nothing from inside a subquery. */
export function contents(part: unknown, found: Part[] = [], depth = 0): Part[] {
  // A level of SQL takes up to four of the model.
  checkDepth(depth / 4);
  if (part instanceof Part) found.push(part);
  if (part instanceof Computed) {
    if (!(part instanceof BoundValue)) contents(part.operands, found, depth + 1);
  } else if (isCriterion(part)) contents(partsOf(part), found, depth + 1);
  else if (Array.isArray(part) || isPlainObject(part)) {
    for (const each of Object.values(part)) contents(each, found, depth + 1);
  }
  return found;
}

function partsOf(criterion: CriterionModel): readonly unknown[] {
  if (criterion.kind === "group") return criterion.members.map((member) => member.criterion);
  if (criterion.kind !== "comparison") return criterion.operands;
  // A tuple is compared with arrays, which may hold expressions.
  return [criterion.expression, ...criterion.condition.values.flat().filter((value) => value instanceof Expression)];
}
