import type { Expression } from "../core/expression.ts";
import { checkDepth } from "../core/limits.ts";
import { isPlainObject, Part } from "../core/part.ts";
import type { CriterionModel } from "../criteria/predicate.ts";
import { BoundValue, Computed } from "../expressions/computed.ts";
import { SqlColumn } from "../schema/column.ts";
import { Relation } from "../schema/relation.ts";
import { ValuesRelation } from "../statements/sources/values_table.ts";

/**
 * The fields of a model that say what it means. Stored cursors depend on their order and on what they hold, but not on
 * their names. A field that is unset leaves no trace.
 */
const FIELDS = /* @__PURE__ */ `operator join kind parts catalog schema name distinct items from on where groupBy having
  arms select strings operands when result window partitionBy orderBy frame limit offset fetchFirst order descending
  nulls`.split(/\s+/);

/**
 * More such fields, which leave their names too, so that `distinctOn(a)` differs from `groupBy(a)`. A new field belongs
 * here, and stored cursors then depend on its name.
 */
const NAMED_FIELDS = ["distinctOn", "with", "lateral"];

/** The outline of what a column or an expression is given. */
function outlineOperand(subject: Expression, value: unknown, depth: number): unknown {
  if (value instanceof Part) return outline(value, depth);
  // Only a tuple writes its own comparisons, and it is given an operand for each of its parts.
  if (subject._compare && subject instanceof Computed && Array.isArray(value)) {
    return subject.operands.map((part, at) => outlineOperand(part as Expression, value[at], depth));
  }
  const { _type } = subject;
  // An object of the user's own class may show JSON nothing, so it stands as its column would store it.
  return [value instanceof Object && _type.toDatabase ? _type.toDatabase(value) : value];
}

/** The records of a `valuesTable`, or the fragment of a `sqlTable`. Other tables are known by their name or select. */
function outlineContents(relation: Relation, depth: number): unknown {
  if (!(relation instanceof ValuesRelation)) return outline((relation as { operands?: unknown }).operands, depth);
  return relation.operands.map((cells) => cells.map((cell, at) => outlineOperand(relation.columns[at]!, cell, depth)));
}

/** The only one of `outlines` that says anything, or all that do. */
function condense(outlines: readonly unknown[]): unknown {
  const kept = outlines.filter((each) => each !== undefined);
  return kept.length > 1 ? kept : kept[0];
}

/**
 * What the user wrote as `part`, as nested arrays, or `undefined` for what says nothing, such as a dropped condition.
 * A page cursor is tied to this rather than to SQL text, whose spelling may improve from one release to the next.
 */
export function outline(part: unknown, depth = 0): unknown {
  if (typeof part === "function") return undefined;
  if (typeof part !== "object" || !part || part instanceof Date) return part === false ? undefined : part;
  // A level of SQL takes up to five of the model.
  checkDepth(depth / 5);
  const inner = (each: unknown): unknown => outline(each, depth + 1);
  const node = part as CriterionModel;

  if (Array.isArray(part)) return condense(part.map(inner));
  if (part instanceof SqlColumn) {
    const table = part._definition.owner as Relation | undefined;
    return inner([table?.alias ?? table?.parts.name, part.name, part.order]);
  }
  if (part instanceof BoundValue) return outlineOperand(part, part.operands[0], depth + 1);
  if (node.kind === "comparison") {
    const { expression, condition: { dropped, operator, values } } = node;
    if (dropped) return undefined;
    return [inner(expression), operator, values.map((value) => outlineOperand(expression, value, depth + 1))];
  }
  if (node.kind === "group") {
    const members = node.members.flatMap(({ connector, criterion }) => {
      const member = inner(criterion);
      return member ? [connector, member] : [];
    });
    return members.length > 2 ? members.slice(1) : members[1];
  }

  const model = part as Record<string, unknown>, asks = isPlainObject(part);
  const fields = FIELDS.map((field) => {
    const value = model[field];
    // The parts of a table's name may be functions to ask. Any other function is a method.
    return outline(asks && typeof value === "function" ? value() ?? undefined : value, depth + 2);
  });
  const named = NAMED_FIELDS.map((field) => {
    const value = outline(model[field], depth + 2);
    return value === undefined ? undefined : [field, value];
  });
  const contents = model._relation instanceof Relation ? outlineContents(model._relation, depth + 2) : undefined;
  return condense([...fields, ...named, contents]);
}
