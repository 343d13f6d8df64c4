import type { Expression } from "../core/expression.ts";
import { checkDepth } from "../core/limits.ts";
import { isPlainObject, Part } from "../core/part.ts";
import type { CriterionModel } from "../criteria/predicate.ts";
import { BoundValue } from "../expressions/computed.ts";
import { SqlColumn } from "../schema/column.ts";
import type { Relation } from "../schema/relation.ts";

/**
 * The fields of a model that say what it means. Stored cursors depend on their order and on what they hold, but not on
 * their names. A field that is unset leaves no trace, so one can be added.
 */
const FIELDS = "operator join kind parts catalog schema name distinct items from on where groupBy having arms select " +
  "strings operands when result window partitionBy orderBy frame limit offset fetchFirst order descending nulls";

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
  // An object of the user's own class may show JSON nothing, so it stands as its column would store it.
  const operand = ({ _type }: Expression, value: unknown): unknown =>
    value instanceof Part
      ? inner(value)
      : [value instanceof Object && _type.toDatabase ? _type.toDatabase(value) : value];
  const node = part as CriterionModel;

  if (Array.isArray(part)) {
    const kept = part.map(inner).filter((each) => each !== undefined);
    return kept.length > 1 ? kept : kept[0];
  }
  if (part instanceof SqlColumn) {
    const table = part._definition.owner as Relation | undefined;
    return inner([table?.alias ?? table?.parts.name, part.name, part.order]);
  }
  if (part instanceof BoundValue) return operand(part, part.operands[0]);
  if (node.kind === "comparison") {
    const { expression, condition: { dropped, operator, values } } = node;
    return dropped ? undefined : [inner(expression), operator, values.map((value) => operand(expression, value))];
  }
  if (node.kind === "group") {
    const members = node.members.flatMap(({ connector, criterion }) => {
      const member = inner(criterion);
      return member ? [connector, member] : [];
    });
    return members.length > 2 ? members.slice(1) : members[1];
  }
  // The parts of a table's name may be functions to ask. Any other function is a method.
  const fields = FIELDS.split(" ").map((field) => (part as Record<string, unknown>)[field]);
  return inner(
    isPlainObject(part) ? fields.map((each) => typeof each === "function" ? each() ?? undefined : each) : fields,
  );
}
