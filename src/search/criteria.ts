/**
 * Turns a form's conditions into criteria. A page cursor is tied to those, so their order is never that of the input:
 * filters follow the declaration, groups their numbers, and lists are sorted.
 */
import { isFalse, isTrue } from "../conditions/comparisons.ts";
import { allOf, anyOf, exists, group, notExists } from "../criteria/logic.ts";
import type { Criterion } from "../criteria/predicate.ts";
import { whether } from "../expressions/whether.ts";
import { comparison } from "./comparisons.ts";
import { Field, type FilterMap, Related, type Words } from "./filters.ts";
import type { Conditions } from "./form.ts";
import type { Operand } from "./operands.ts";
import { OPERATORS } from "./operators.ts";

/** One of the criteria that must all hold. */
export interface Term {
  /** The filter that it comes from. A group has none. */
  readonly filter: string | undefined;
  readonly criterion: Criterion;
}

/** Is given each subquery of a form in turn, and gives the criterion to use for it. */
type SubqueryFence = (subquery: Criterion) => Criterion;

/** How many of a form's subqueries the database may turn into joins. */
const MAX_JOINED_SUBQUERIES = 6;

/**
 * PostgreSQL plans each EXISTS as one more join, and takes seconds to order a hundred, which any caller could ask for.
 * Within a CASE it leaves them as they are.
 */
function subqueryFence(): SubqueryFence {
  let count = 0;
  return (subquery) => ++count > MAX_JOINED_SUBQUERIES ? group(whether(subquery), isTrue()) : subquery;
}

function byRank(first: Operand, second: Operand): number {
  const [a, b] = [first.rank, second.rank] as [string, string];
  return a < b ? -1 : a > b ? 1 : 0;
}

function ofField(name: string, field: Field, { fields }: Conditions): Criterion[] {
  return OPERATORS.flatMap((operator) => {
    const operands = fields.get(name)?.get(operator);
    if (!operands) return [];
    return [comparison(field._expression, operator, [...operands].sort(byRank).map(({ value }) => value))];
  });
}

function ofWords(name: string, { _columns }: Words, { words }: Conditions): Criterion[] {
  const inSomeColumn = (word: string): Criterion =>
    anyOf(..._columns.map((column) => comparison(column, "contains", [word])));
  return words.get(name)?.map(inSomeColumn) ?? [];
}

/** A subquery, unlike a join, gives the parent once however many children match. */
function ofRelation(
  name: string,
  { _select, _filters }: Related,
  { some, none }: Conditions,
  fence: SubqueryFence,
): Criterion[] {
  const wanted = whole(some.get(name), _filters, fence);
  const unwanted = whole(none.get(name), _filters, fence);
  return [
    ...wanted ? [fence(exists(_select.where(wanted)))] : [],
    ...unwanted ? [fence(notExists(_select.where(unwanted)))] : [],
  ];
}

/** Every row for which `criterion` is not true. SQL's own NOT would leave out those for which it is null. */
function complement(criterion: Criterion): Criterion {
  return group(whether(criterion), isFalse());
}

function ofGroups(conditions: Conditions, filters: FilterMap, fence: SubqueryFence): Criterion[] {
  const membersOf = (numbered: ReadonlyMap<number, Conditions>): Criterion[] =>
    [...numbered].sort(([a], [b]) => a - b).flatMap(([, member]) => whole(member, filters, fence) ?? []);
  const choices = membersOf(conditions.anyOf);
  const excluded = whole(conditions.not, filters, fence);
  return [
    ...choices.length ? [anyOf(...choices)] : [],
    ...membersOf(conditions.allOf),
    ...excluded ? [complement(excluded)] : [],
  ];
}

/** One criterion for all of `conditions`, or `undefined` if they are blank. */
function whole(conditions: Conditions | undefined, filters: FilterMap, fence: SubqueryFence): Criterion | undefined {
  const terms = conditions ? termsOf(conditions, filters, fence) : [];
  return terms.length ? allOf(...terms.map((term) => term.criterion)) : undefined;
}

/** The criteria that `conditions` ask for. */
export function termsOf(conditions: Conditions, filters: FilterMap, fence: SubqueryFence = subqueryFence()): Term[] {
  const terms: Term[] = [];
  for (const [name, filter] of filters) {
    const criteria = filter instanceof Field
      ? ofField(name, filter, conditions)
      : filter instanceof Related
      ? ofRelation(name, filter, conditions, fence)
      : ofWords(name, filter, conditions);
    for (const criterion of criteria) terms.push({ filter: name, criterion });
  }
  for (const criterion of ofGroups(conditions, filters, fence)) terms.push({ filter: undefined, criterion });
  return terms;
}
