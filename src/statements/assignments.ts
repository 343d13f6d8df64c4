import { bind } from "../core/binding.ts";
import { conversionToStore, wrap, writeToStore } from "../core/conversion.ts";
import type { TakesNumbers } from "../core/decimal_types.ts";
import { InvalidSqlError, InvalidValueError } from "../core/errors.ts";
import { convertedAs, Expression } from "../core/expression.ts";
import { commaList, NONE } from "../core/lists.ts";
import { quoteName } from "../core/names.ts";
import { misplaced, Part, snapshot, unfit } from "../core/part.ts";
import { previewAt } from "../core/preview.ts";
import { asSubquery, type Query, writeOperand } from "../core/query.ts";
import type { Base, Typed, ValueOf } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import { BoundValue, Computed } from "../expressions/computed.ts";
import type { Fragment } from "../expressions/fragment.ts";
import { SqlColumn } from "../schema/column.ts";
import { keysOf, positionOf, type Relation } from "../schema/relation.ts";
import type { ColumnKey, Table } from "../schema/table_types.ts";

/** One column of a SET, and what it gets. */
export interface Assignment {
  /** The column. */
  readonly column: SqlColumn;
  /** A value to bind, an expression or a select. */
  readonly value: unknown;
}

/**
 * What a column takes beside its own values: an expression or a select of its base type, a fragment of no stated type,
 * and for a decimal a number.
 */
export type ComputedFor<Column extends Typed> =
  | (Column extends TakesNumbers ? number : never)
  | Expression<Base<Column["_value"]> | null>
  | Fragment<unknown, boolean>
  | Query<Record<string, Base<Column["_value"]> | null>>;

/** New values for some of a table's columns. An `undefined` one is skipped. */
export type Changes<T extends Table> = {
  readonly [Key in ColumnKey<T>]?: T[Key] extends Typed ? ValueOf<T[Key]> | ComputedFor<T[Key]> | undefined : never;
};

/** Returns `column` if it is one of `relation`'s, and throws otherwise. */
export function expectColumnOf(relation: Relation, column: unknown): SqlColumn {
  if (!(column instanceof SqlColumn)) throw misplaced(`a column of table "${relation.label}"`, column);
  if (column._definition.owner === relation) return column;
  throw new InvalidSqlError(`Cannot write ${column._label} in table "${relation.label}": use that table's own column`);
}

/** Returns `record` if it is an object that can hold a row's values, and throws otherwise. */
export function expectRecord(relation: Relation, record: unknown): Record<string, unknown> {
  if (Object.prototype.toString.call(record) !== "[object Object]" || record instanceof Part) {
    throw unfit(`a record of table "${relation.label}"`, "a plain object", record);
  }
  return record as Record<string, unknown>;
}

/** The assignments that a record of changes asks for. */
export function assignmentsOf(relation: Relation, changes: unknown): Assignment[] {
  const record = expectRecord(relation, changes), assignments: Assignment[] = [], keys = keysOf(relation, record);
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]!, column = relation.columns[positionOf(relation, key)]!, value = record[key];
    if (value !== undefined) assignments.push({ column, value: snapshot(value) });
  }
  return assignments;
}

/** `assignments`, and after them the `withUpdateDefault` of each other column of `relation` that has one. */
export function withUpdateDefaults(relation: Relation, assignments: readonly Assignment[]): readonly Assignment[] {
  let all = assignments;
  // Such a default alone is nothing to set.
  for (const column of assignments.length ? relation.columns : NONE) {
    const { makeUpdateDefault } = column._definition;
    if (!makeUpdateDefault || assignments.some((given) => given.column.name === column.name)) continue;
    all = [...all, { column, value: snapshot(makeUpdateDefault()) }];
  }
  return all;
}

function validate(column: SqlColumn, value: unknown): void {
  let cause: unknown;
  try {
    if (value === null || column._definition.validate!(value) !== false) return;
  } catch (error) {
    cause = error;
  }
  throw new InvalidValueError(`The validator of ${column._label} refused the value: give one that passes`, { cause });
}

/** Validates the plain values that `given` can come to. A constant is in the stored form, which a handler's differs from. */
function validateResults(column: SqlColumn, given: unknown): void {
  if (!(given instanceof Computed)) return;
  if (given instanceof BoundValue || given._isLiteral && !column._type.toDatabase) validate(column, given.operands[0]);
  given._choices?.forEach((choice) => validateResults(column, choice));
}

/** Writes what an insert gives `column`, past its validator. `name` is that of a record's property. */
export function writeStored(w: Writer, column: SqlColumn, value: unknown, name?: string): string {
  if (typeof value === "object" && value instanceof Part) {
    // An insert cannot name the column, so its type comes from a null of the table's own row type.
    const table = (): string => (column._definition.owner as Relation).enter(w, undefined, 0).name;
    const { kind, labels, isUuid, sqlType } = column._type,
      takesText = kind === "text" && !labels && !isUuid && !sqlType;
    return writeComputed(w, column, value, takesText ? undefined : () => `(null::${table()}).${column._bare(w)}`);
  }
  const placeholder = bind(w, column, value, "stored", name);
  if (column._definition.validate) validate(column, value);
  return placeholder;
}

/** Writes what an update gives `column`, whose old value is in scope. */
function writeAssigned(w: Writer, column: SqlColumn, value: unknown): string {
  if (typeof value !== "object" || !(value instanceof Part)) return writeStored(w, column, value);
  return writeComputed(w, column, value, () => column._write(w));
}

/** Writes an expression or a select in the form that `column` stores. `sample` is SQL that has the column's type. */
function writeComputed(w: Writer, column: SqlColumn, given: Part, sample?: () => string): string {
  if (!(given instanceof Expression)) {
    const selected = asSubquery(given)?._outputs()[0];
    return wrap(selected && conversionToStore(w, selected, column._type), () => writeOperand(w, column, given));
  }
  if (column._definition.validate) validateResults(column, given);
  const expression = convertedAs(column, given);
  if (!sample || !expression._storedIn) return writeToStore(w, column, given);
  return wrap(conversionToStore(w, expression, column._type), () => expression._storedIn!(w, sample));
}

/**
 * Orders assignments so that each comes before those whose columns it reads: then it sees old values even where the
 * database assigns left to right. Gives `undefined` when they read each other in a circle.
 */
function readersFirst(w: Writer, assignments: readonly Assignment[]): readonly Assignment[] | undefined {
  if (assignments.length < 2 || !assignments.some(({ value }) => value instanceof Part)) return assignments;
  const pending = assignments.map((assignment) => {
    const { column, value } = assignment;
    const text = value instanceof Part ? previewAt(w, (trial) => writeOperand(trial, column, value)).text : "";
    // values(…) is the row that an upsert was given, which no assignment changes.
    return { assignment, text: text.replace(/values\(`[^`]*`\)/g, "").toLowerCase() };
  });
  const reads = (text: string, { column }: Assignment): boolean => {
    const name = column.name.toLowerCase();
    return text.includes(quoteName(w.dialect, name)) || text.split(/[^\p{L}\d_$]+/u).includes(name);
  };
  const ordered: Assignment[] = [];
  while (pending.length) {
    const at = pending.findIndex((each) =>
      !pending.some((other) => other !== each && reads(other.text, each.assignment))
    );
    if (at < 0) return undefined;
    ordered.push(pending.splice(at, 1)[0]!.assignment);
  }
  return ordered;
}

/** Given two values for one column, one database keeps the first, one the last, and one neither. */
export function refuseRepeats<T>(w: Writer, list: readonly T[], columnOf: (each: T) => SqlColumn): void {
  for (let i = 1; i < list.length && w.dialect.id !== "plain"; i++) {
    const column = columnOf(list[i]!), { name } = column;
    for (let j = 0; j < i; j++) {
      if (columnOf(list[j]!).name === name) {
        throw new InvalidSqlError(`Cannot write ${column._label} twice: give it one value`);
      }
    }
  }
}

/** MariaDB's way to assign all at once, for one statement. */
const SIMULTANEOUSLY = "set statement sql_mode = concat(@@sql_mode, ',SIMULTANEOUS_ASSIGNMENT') for ";

/** Writes a list of assignments that all see the row as it was, and what the statement must start with for that. */
export function writeAssignments(
  w: Writer,
  assignments: readonly Assignment[],
  qualified: boolean,
): { list: string; prefix: string } {
  refuseRepeats(w, assignments, (assignment) => assignment.column);
  // On MySQL an assignment sees the values that those before it wrote.
  const ordered = w.dialect.id === "mysql" ? readersFirst(w, assignments) : assignments;
  const list = commaList(
    ordered ?? assignments,
    ({ column, value }) => (qualified ? column._write(w) : column._bare(w)) + " = " + writeAssigned(w, column, value),
  );
  return { list, prefix: ordered ? "" : SIMULTANEOUSLY };
}
