/** The operators of every kind of single value. */
export const EQUALITY = ["eq", "ne", "in", "notIn", "isNull"] as const;

/** The further operators of numbers and times. */
export const ORDERING = ["gt", "gte", "lt", "lte"] as const;

/** The further operators of text. */
export const MATCHING = ["contains", "startsWith", "endsWith"] as const;

/** The operators of arrays. */
export const MEMBERSHIP = ["hasAll", "hasAny", "isNull"] as const;

/** Every operator, in the order in which a field's conditions are written. */
export const OPERATORS: readonly Operator[] = [
  "eq",
  "in",
  "ne",
  "notIn",
  "gt",
  "gte",
  "lt",
  "lte",
  "contains",
  "startsWith",
  "endsWith",
  "hasAll",
  "hasAny",
  "isNull",
];

/** One of {@link EQUALITY}. */
export type EqualityOperator = typeof EQUALITY[number];

/** One of {@link ORDERING}. */
export type OrderingOperator = typeof ORDERING[number];

/** One of {@link MATCHING}. */
export type MatchingOperator = typeof MATCHING[number];

/** One of {@link MEMBERSHIP}. */
export type MembershipOperator = typeof MEMBERSHIP[number];

/** What may follow a field's name, as in `length.lt`. */
export type Operator = EqualityOperator | OrderingOperator | MatchingOperator | MembershipOperator;

/** The operators that take several values. */
export type ListOperator = "in" | "notIn" | "hasAll" | "hasAny";

/** Whether `operator` takes several values. */
export function takesList(operator: Operator): operator is ListOperator {
  return operator === "in" || operator === "notIn" || operator === "hasAll" || operator === "hasAny";
}

/** What `name=v` means on a field that has these operators, or `undefined` if the caller must name one. */
export function impliedOperator(operators: readonly Operator[]): Operator | undefined {
  if (operators.includes("in") || operators.includes("eq")) return "in";
  if (operators.includes("hasAll")) return "hasAll";
  return operators.length === 1 ? operators[0] : undefined;
}
