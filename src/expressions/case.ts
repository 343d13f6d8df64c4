import { isEqualTo } from "../conditions/comparisons.ts";
import { BaseCondition, present } from "../conditions/condition.ts";
import { comparesPlainly } from "../conditions/operators.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
import { misplaced, snapshot, Stage } from "../core/part.ts";
import { writeOperand } from "../core/query.ts";
import type { Base, Literal, NullFlag, SourceOf } from "../core/tags.ts";
import { ANY } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { type ConditionFor, parseCriteria, type TakesCriteria } from "../criteria/arguments.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type CriterionModel, isCriterion } from "../criteria/predicate.ts";
import type { OperandType } from "./arithmetic.ts";
import { choiceBeside, writeChoice } from "./choices.ts";
import { anyNullable, commonOutcome, Computed, type Derived, ofType, operand } from "./computed.ts";
import { nullConstant } from "./values.ts";

/** What may follow the results `Results`: anything at first, and then null or what has their base type. */
export type NextResult<Results> = [NonNullable<OperandType<Results>>] extends [never] ? Literal
  : Base<NonNullable<OperandType<Results>>> | Expression<Base<OperandType<Results>>> | null;

/** The expression that a CASE with these results is. */
export type CaseResult<Results> = Derived<
  NonNullable<OperandType<Results>>,
  "case",
  SourceOf<Results>,
  NullFlag<Results>
>;

/** A branch of a CASE that waits for its result. `Subject` is the type that `caseOf` compares. */
export interface CaseBranch<Subject, Results> extends Stage {
  /** The result: an expression, a value to bind, or null. */
  then<Result extends NextResult<Results>>(result: Result): Case<Subject, Results | Result>;
}

/** A CASE with at least one branch. */
export interface Case<Subject, Results> extends Stage {
  /** Starts another branch. */
  readonly when: [Subject] extends [never] ? TakesCriteria<CaseBranch<Subject, Results>>
    : (...tests: (Subject | Expression<Base<Subject>> | ConditionFor<Subject>)[]) => CaseBranch<Subject, Results>;
  /** The result when no branch matches. */
  else<Result extends NextResult<Results>>(result: Result): Stage & {
    /** Finishes the expression. */
    end(): CaseResult<Results | Result>;
  };
  /** Finishes the expression. It is null when no branch matches. */
  end(): CaseResult<Results | null>;
}

/** A criterion or, after `caseOf`, the values that match and a criterion for each condition. ELSE has none. */
type When = CriterionModel | readonly unknown[] | undefined;

interface Branch {
  readonly earlier: Branch | undefined;
  readonly test: When;
  readonly result: unknown;
}

class PendingBranch extends Stage {
  readonly then: (result: unknown) => CaseBuilder;

  constructor(subject: Expression | undefined, earlier: Branch | undefined, test: When) {
    super();
    this.then = (result) => {
      // This is also what awaiting the branch does.
      if (typeof result === "function") throw misplaced("the result of a CASE branch", result);
      return new CaseBuilder(subject, { earlier, test, result: snapshot(result) });
    };
  }
}

class CaseBuilder extends Stage {
  readonly #subject: Expression | undefined;
  readonly #last: Branch | undefined;

  constructor(subject: Expression | undefined, last?: Branch) {
    super();
    this.#subject = subject;
    this.#last = last;
  }

  when(...given: unknown[]): PendingBranch {
    if (!given.length) throw new InvalidSqlError("Cannot call when with nothing to match: give at least one argument");
    const subject = this.#subject;
    if (!subject) return new PendingBranch(subject, this.#last, parseCriteria(given));
    const tests = given.map((each) => each instanceof BaseCondition ? compare(subject, each) : snapshot(each));
    return new PendingBranch(subject, this.#last, tests);
  }

  else(result: unknown): CaseBuilder {
    return new PendingBranch(this.#subject, this.#last, undefined).then(result);
  }

  end(): Computed {
    const branches: Branch[] = [];
    for (let branch = this.#last; branch; branch = branch.earlier) branches.push(branch);
    return makeCase(this.#subject, branches.reverse());
  }
}

/** With `like`, plain results are taken as values of that expression. */
function makeCase(subject: Expression | undefined, branches: readonly Branch[], like?: Expression): Computed {
  const results = typeResults(branches.map((branch) => branch.result), like);
  const known = results.filter((result) => result._type.kind !== "any");
  const outcome = known.length ? commonOutcome(known) : ofType(ANY), type = outcome._type;
  const operands = branches.map(({ test }, i) => ({ when: test, result: results[i] }));

  // PostgreSQL takes a CASE of untyped results for text, which is no date, timestamp or enum. A branch that never
  // matches lends it the type of the column that it meets.
  const untyped = /^(text|timestamp)$/.test(type.kind) && results.every((result) => result._isLiteral);
  const write = (w: Writer, sample?: () => string): string => {
    const listed = subject && branches.every(({ test }) => isListed(w, subject, test));
    return (listed ? "case " + subject._operand(w) : "case") +
      (sample && w.dialect.id === "postgres" ? ` when null then ${sample()}` : "") +
      branches.map(({ test }, i) => {
        return writeBranch(w, subject, !!listed, test, () => writeChoice(w, type, results[i]!));
      }).join("") + " end";
  };
  const writeTimes = (w: Writer): string => write(w, () => like?._write(w) ?? "null::timestamptz");

  const node = new Computed(
    "case",
    subject ? [subject, ...operands] : operands,
    outcome,
    !!branches.at(-1)!.test || anyNullable(results),
    untyped && type.kind === "timestamp" && !type.storedAs ? writeTimes : write,
  );
  node._choices = results;
  if (untyped) node._storedIn = write;
  if (!node._column) node._takenAs = (column) => makeCase(subject, branches, column);
  return node;
}

/** Plain results are checked and converted as the first result that has a type of its own, or else as the first. */
function typeResults(given: readonly unknown[], like: Expression | undefined): Expression[] {
  const first = like ?? given.find((result) => result instanceof Expression && result._column) ??
    given.find((result) => result !== null) ?? null;
  const lead = operand("case", first), typed = lead._type.kind !== "any" || lead._column;
  return given.map((result) => {
    if (result === null) return nullConstant();
    return typed || result instanceof Expression ? choiceBeside("case", lead, result) : operand("case", result);
  });
}

/** Whether `test` can stand after `case subject when`, which compares by a plain `=`. */
function isListed(w: Writer, subject: Expression, test: When): boolean {
  const values = (test ?? []) as readonly unknown[];
  return !values.some(isCriterion) && comparesPlainly(w, subject, "=", values.map((value) => present(subject, value)));
}

function writeBranch(
  w: Writer,
  subject: Expression | undefined,
  listed: boolean,
  test: When,
  writeResult: () => string,
): string {
  if (!test) return " else " + writeResult();
  const branch = (when: string): string => ` when ${when} then ${writeResult()}`;
  if (subject && listed) {
    const values = test as readonly unknown[];
    const match = (value: unknown): string => writeOperand(w, subject, value, "listed");
    // MyBatis writes a list after WHEN, which none of the three databases reads.
    return w.dialect.id === "plain"
      ? branch(values.map(match).join(", "))
      : values.map((value) => branch(match(value))).join("");
  }
  const when = (subject ? anyMatch(subject, test as readonly unknown[]) : test as CriterionModel)._write(w);
  if (!when) throw new InvalidSqlError("Cannot write a CASE branch whose conditions all dropped: leave the branch out");
  return branch(when.text);
}

/** The criterion that `subject` equals one of the values among `tests`, or that one of the criteria holds. */
function anyMatch(subject: Expression, tests: readonly unknown[]): CriterionModel {
  return joinAll("or", tests.map((test) => isCriterion(test) ? test : compare(subject, isEqualTo(test as never))));
}

/**
 * Starts a CASE whose branches are criteria.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { caseWhen, integer, isLessThan, jdbcStrategy, select, table } from "@dynamic-sql/core";
 *
 * const person = table("person", { age: integer() });
 * const stage = caseWhen(person.age, isLessThan(18)).then("minor").else("adult").end().as("stage");
 * assertEquals(
 *   select(stage).from(person).render(jdbcStrategy).sql,
 *   "select case when age < ? then ? else ? end as stage from person",
 * );
 * ```
 */
export const caseWhen: TakesCriteria<CaseBranch<never, never>> = (...given: unknown[]) =>
  new CaseBuilder(undefined).when(...given) as never;

/** Starts a CASE whose branches list the values of `subject` that they match, or conditions on it. */
export function caseOf<T>(subject: Expression<T>): Stage & Pick<Case<T, never>, "when"> {
  return new CaseBuilder(expectExpression(subject)) as never;
}
