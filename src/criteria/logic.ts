import { InvalidSqlError } from "../core/errors.ts";
import { expectSubquery, type Query } from "../core/query.ts";
import { expectCriterion, parseCriteria, type TakesCriteria } from "./arguments.ts";
import { enclosed, joinAll } from "./group.ts";
import { type Criterion, type CriterionModel, type Member, operation, single } from "./predicate.ts";

/** Joins its arguments to the member before it with AND. It cannot come first: see `allOf`. */
export const and: TakesCriteria<Member> = (...given: unknown[]): Member => ({
  connector: "and",
  criterion: parseCriteria(given),
});

/** Joins its arguments to the member before it with OR. It cannot come first: see `anyOf`. */
export const or: TakesCriteria<Member> = (...given: unknown[]): Member => ({
  connector: "or",
  criterion: parseCriteria(given),
});

/** The type of `group`. As an intersection it would lose the repeated overload of {@link TakesCriteria}. */
export interface Grouping extends TakesCriteria<Criterion> {
  (...members: Member[]): Criterion;
}

/** Makes one criterion of its arguments, which may also be a spread array of `and(…)` and `or(…)`. */
export const group: Grouping = (...given: unknown[]) => parseCriteria(given, true);

/** Negates its arguments. It drops if they all do. */
export const not: TakesCriteria<Criterion> = (...given: unknown[]) => {
  const criterion = parseCriteria(given);
  return operation("not", [criterion], (w) => {
    const written = criterion._write(w.deeper());
    if (!written) return undefined;
    // How tightly a bare NOT binds depends on MySQL's sql_mode, so a dialect always encloses its operand.
    return single(w.dialect.id === "plain" ? "not " + enclosed(written) : `not (${written.text})`);
  });
};

function atLeastOne(name: string, criteria: readonly unknown[]): CriterionModel[] {
  if (criteria.length) return criteria.map(expectCriterion);
  throw new InvalidSqlError(`Cannot call ${name} with no criterion: give at least one, or spread and(…) into group`);
}

/** Joins whole criteria with AND. */
export function allOf(...criteria: Criterion[]): Criterion {
  return joinAll("and", atLeastOne("allOf", criteria));
}

/**
 * Joins whole criteria with OR.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { and, anyOf, countFrom, group, integer, isEqualTo, jdbcStrategy, table } from "@dynamic-sql/core";
 *
 * const seat = table("seat", { line: integer(), place: integer() });
 * const at = (line: number, place: number) => group(seat.line, isEqualTo(line), and(seat.place, isEqualTo(place)));
 * assertEquals(
 *   countFrom(seat).where(anyOf(at(1, 2), at(3, 4))).render(jdbcStrategy).sql,
 *   "select count(*) from seat where (line = ? and place = ?) or (line = ? and place = ?)",
 * );
 * ```
 */
export function anyOf(...criteria: Criterion[]): Criterion {
  return joinAll("or", atLeastOne("anyOf", criteria));
}

/** The first of `criteria` that renders. It drops if none does. */
export function firstOf(...criteria: Criterion[]): Criterion {
  const choices = atLeastOne("firstOf", criteria);
  return operation("firstOf", choices, (w) => {
    for (const choice of choices) {
      const written = choice._write(w.deeper());
      if (written) return written;
    }
  });
}

function existence(kind: "exists" | "not exists", select: Query): Criterion {
  const subquery = expectSubquery(select);
  return operation(kind, [subquery], (w) => single(`${kind} (${subquery._write(w)})`));
}

/** True when `select` has a row. */
export function exists(select: Query): Criterion {
  return existence("exists", select);
}

/** True when `select` has no row. */
export function notExists(select: Query): Criterion {
  return existence("not exists", select);
}
