import { type Dialect, unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { NONE } from "../../core/lists.ts";
import { Parameters } from "../../core/parameters.ts";
import { misplaced } from "../../core/part.ts";
import { qualifierOf } from "../../core/resolve.ts";
import { Output, Writer } from "../../core/writer.ts";
import type { CriterionModel } from "../../criteria/predicate.ts";
import { Computed, type Derived } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import { type Assignment, writeAssignments } from "../assignments.ts";
import { restriction, writeRestrictions } from "../restrictions.ts";

/** What an insert does about a row that is already there. */
export interface Conflict {
  /** The unique key that may conflict. With none, any may. */
  readonly columns: readonly SqlColumn[];
  /** The parts of that key which are expressions. */
  readonly expressions: readonly Expression[];
  /** The condition of a partial index. */
  readonly where: CriterionModel | undefined;
  /** What the row that is there must meet, to be changed. */
  readonly updateWhere: CriterionModel | undefined;
  /** What to set in the row that is there, or `undefined` to do nothing. */
  readonly assignments: readonly Assignment[] | undefined;
  /** @internal A MySQL variable that is to count the rows that matched. */
  readonly _tally?: string;
}

/** Stands in a scope for the row that could not be inserted. */
const EXCLUDED_ROW = { label: "excluded", bare: false };

/** In `doUpdate`: the value that the insert had for `column`. */
export function excluded<Column extends SqlColumn>(
  column: Column,
): Derived<Column["_value"], "excluded", never, "null" & Column["_flags"]> {
  if (!(column instanceof SqlColumn)) throw misplaced("a column", column);
  const proposed = new Computed("excluded", [column], column, column._nullable, (w) => {
    if (!qualifierOf(w, { owner: EXCLUDED_ROW, name: column.name })) {
      throw new InvalidSqlError("Cannot use excluded here: it belongs in doUpdate");
    }
    return w.dialect.id === "mysql" ? `values(${column._bare(w)})` : "excluded." + column._bare(w);
  });
  return proposed._with("_isAsStored", true) as never;
}

/**
 * ON DUPLICATE KEY fires on any unique key. This first assignment changes nothing when the named key matched, and
 * otherwise fails the statement, by asking for one value from a select of two.
 */
function writeGuard(w: Writer, { columns, assignments, _tally }: Conflict, given: readonly SqlColumn[]): string {
  const tests = columns.map((column) => `${column._write(w)} = values(${column._bare(w)})`);
  if (_tally) tests.push(`(${_tally} := ${_tally} + 1)`);
  // A column that the insert gives a value is not a computed one, which could not be assigned.
  const free = given.filter(({ name }) => !assignments?.some(({ column }) => column.name === name));
  const column = free.find((each) => each._is(columns[0])) ?? free[0] ?? given[0]!, same = column._write(w);
  const check = `if(${tests.join(" and ")}, 1, (select 1 union all select 2))`;
  return `${column._bare(w)} = ${tests.length ? `if(${check}, ${same}, ${same})` : same}`;
}

/** The values of an index's expression or condition. The database matches it by its text, so they cannot be bound. */
class IndexLiterals extends Parameters {
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    super(dialect, {}, Infinity);
    this.#dialect = dialect;
  }

  override add(value: unknown): string {
    if (typeof value === "string") return this.#dialect.literal(value)!;
    if (value === null || typeof value === "boolean") return `${value}`;
    if (typeof value === "number" || typeof value === "bigint") return value < 0 ? `(${value})` : `${value}`;
    throw new InvalidSqlError("Cannot write this value in the target of onConflict: write it with the sql tag");
  }
}

/** Writes the index that an upsert names, as its definition would: with no qualifier and no placeholder. */
function writeTarget(outer: Writer, { columns, expressions, where }: Conflict): string {
  const { dialect, plan, depth, scope } = outer;
  // No setting lets an index's condition vanish.
  const settings = { ...outer.settings, nonRenderingWhereClauseAllowed: false };
  const output = new Output(new IndexLiterals(dialect), plan, "preview");
  const w = new Writer(dialect, settings, output, { ...scope!, qualifies: false }, depth);
  const key = [...columns.map((column) => column._bare(w)), ...expressions.map((each) => `(${each._write(w)})`)];
  if (!key.length && where) throw new InvalidSqlError("Cannot name a partial index with no key: give onConflict one");
  const condition = where ? writeRestrictions(w, " where ", [restriction("where", where)], "leave it out") : "";
  return key.length ? ` (${key.join(", ")})${condition}` : "";
}

/** Writes the conflict clause of an insert into the writer's table, and gives what the statement must start with. */
export function writeConflict(
  inTable: Writer,
  conflict: Conflict,
  givenColumns: () => readonly SqlColumn[],
): { clause: string; prefix: string } {
  const { columns, expressions, where, assignments, updateWhere } = conflict;
  const { parent, entries: [table] } = inTable.scope!, { dialect } = inTable;
  if (assignments && !(assignments.length && columns.length + expressions.length)) {
    throw new InvalidSqlError(
      `Cannot upsert into ${table!.name}: give onConflict a key, and doUpdate something to set`,
    );
  }
  if (dialect.id === "mysql" && (expressions.length || where)) {
    throw unsupported(
      dialect,
      "a partial or expression index in onConflict",
      "index a generated column, and name that",
    );
  }
  if (dialect.id === "mysql" && updateWhere) {
    throw unsupported(dialect, "a where after doUpdate", "set each column with caseWhen, or update in a transaction");
  }
  const excludedRow = { owner: EXCLUDED_ROW, alias: "excluded", name: "", qualifier: inTable.alias("excluded") };
  const w = inTable.within({ parent, entries: [table!, excludedRow], qualifies: true });
  const { list, prefix } = writeAssignments(w, assignments ?? NONE, false);
  if (dialect.id === "mysql") {
    return {
      clause: ` on duplicate key update ${writeGuard(w, conflict, givenColumns())}${list && ", " + list}`,
      prefix,
    };
  }
  const action = list ? `update set ${list}${updateWhere ? writeUpdateWhere(w, updateWhere) : ""}` : "nothing";
  return { clause: ` on conflict${writeTarget(inTable, conflict)} do ${action}`, prefix };
}

function writeUpdateWhere(w: Writer, criterion: CriterionModel): string {
  const where = writeRestrictions(w, " where ", [restriction("where", criterion)], "leave it out");
  const dropped = w.output.dropped?.at(-1);
  if (!dropped || !w.settings.strictWrites) return where;
  throw new InvalidSqlError(
    `Cannot upsert under strictWrites: the condition on ${dropped._label} dropped, so give its value or leave it out`,
  );
}
