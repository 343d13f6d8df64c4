/** The aggregates that keep every value: as one text, or as an array. */

import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import { arrayOf } from "../core/kinds/array.ts";
import { TEXT } from "../core/kinds/text.ts";
import { commaList } from "../core/lists.ts";
import { isPlainObject, unfit } from "../core/part.ts";
import { previewAt } from "../core/preview.ts";
import { NOT_STANDARD } from "../core/template.ts";
import { isText } from "../core/well_formed.ts";
import type { Writer } from "../core/writer.ts";
import { type Aggregate, type AggregateCall, Aggregated, type AggregatedRows } from "./aggregated.ts";
import { bound, ofType } from "./computed.ts";
import { writeFormula } from "./formula.ts";
import { writeSortKey } from "./sorting.ts";
import { asText, textLike } from "./text.ts";
import type { WindowRules } from "./windowed.ts";

/** The options of `stringAgg` and `arrayAgg`. */
export interface CollectOptions {
  /** The order of the values. With `distinct`, it can only be by the values themselves. */
  readonly orderBy?: Expression | readonly Expression[] | undefined;
  /** Takes each different value once. */
  readonly distinct?: boolean | undefined;
}

/** What is collected, and how. */
interface Collected {
  readonly of: Expression;
  readonly orderBy: readonly Expression[];
  readonly distinct: boolean;
}

function collected(name: string, given: unknown, options: CollectOptions): Collected {
  const { orderBy = [], distinct = false, ...unknown } = { ...options };
  if (!isPlainObject(options) || Object.keys(unknown).length || typeof distinct !== "boolean") {
    throw unfit(`the options of ${name}`, "an object with only orderBy and distinct", options);
  }
  return { of: expectExpression(given), orderBy: [orderBy].flat().map(expectExpression), distinct };
}

function rulesOf({ orderBy, distinct }: Collected): WindowRules {
  const advice = "use a subQuery that aggregates the rows";
  return { refusal: ({ id }) => id === "mysql" || distinct || orderBy.length ? advice : undefined };
}

/** Whether two expressions are written and bound alike, though they may have been built apart. */
function isAlike(w: Writer, a: Expression, b: Expression): boolean {
  const left = previewAt(w, (trial) => a._write(trial)), right = previewAt(w, (trial) => b._write(trial));
  return left.text === right.text && left.values.every((value, at) => Object.is(value, right.values[at]));
}

/** Writes the arguments of the call, which `write` gives, with DISTINCT before them and ORDER BY after. */
function writeValues(w: Writer, { of, orderBy, distinct }: Collected, write: () => string): string {
  if (distinct && !orderBy.every((key) => isAlike(w, key, of))) {
    throw new InvalidSqlError(`Cannot sort the distinct values of ${of._label} by anything else: sort by them`);
  }
  const values = write();
  // PostgreSQL must see the same expression in both places, down to the numbers of its placeholders.
  const repeats = distinct && w.dialect.id === "postgres" && !w.parameters.style.spell;
  const order = commaList(
    orderBy,
    (key) => writeSortKey(w, key, (asOperand) => repeats ? values : asOperand ? key._operand(w) : key._asKey(w)),
  );
  return (distinct ? "distinct " : "") + values + (order && " order by " + order);
}

/** Writes PostgreSQL's array of the values, which is null when there is none. */
function writePostgresArray(w: Writer, rows: AggregatedRows, what: Collected): string {
  const values = writeValues(w, what, () => what.of._write(w));
  return `array_agg(${values})${rows.clauses(() => what.of._operand(w) + " is not null")}`;
}

/** MySQL only warns when it cuts the text short. Adding 1 to the largest integer makes that an error. */
function writeWhole(groupConcat: () => string): string {
  const isCut = `length(${groupConcat()}) > least(@@group_concat_max_len, @@max_allowed_packet) - 8`;
  return `if(~0 + (${isCut}), ${groupConcat()}, null)`;
}

/** SQLite joins distinct values only with commas. So their own commas are set aside until the separator is in place. */
function joinDistinctOnSqlite(w: Writer, rows: AggregatedRows, what: Collected, separator: string): string {
  const values = writeValues(w, what, () => `replace(replace(${what.of._write(w)}, '%', '%p'), ',', '%c')`);
  const joined = `group_concat(${values})${rows.clauses()}`;
  const between = bound(separator.replaceAll("%", "%p"))._write(w);
  return `replace(replace(replace(${joined}, ',', ${between}), '%c', ','), '%p', '%')`;
}

function joining(what: Collected, separator: string): AggregateCall {
  const { of, distinct } = what, between = bound(separator);
  return (w, rows) => {
    const { id } = w.dialect;
    if (id === "mysql") {
      // SEPARATOR takes no placeholder. So the separator goes before each value, and the first is cut off.
      const values = (): string => `${between._write(w)}, ${rows.argument(() => of._write(w))}`;
      const whole = writeWhole(() => `group_concat(${writeValues(w, what, values)} separator '')${rows.clauses()}`);
      return `substring(${whole}, ${[...separator].length + 1})`;
    }
    if (id === "plain") {
      const call = `listagg(${distinct ? "distinct " : ""}${of._write(w)}, ${between._write(w)})`;
      const order = commaList(what.orderBy, (key) => writeSortKey(w, key, () => key._write(w)));
      return call + (order && ` within group (order by ${order})`) + rows.clauses();
    }
    if (distinct && id === "sqlite") return joinDistinctOnSqlite(w, rows, what, separator);
    // As an array, the values are compared and sorted in their own type, and not as text.
    if (distinct) return `array_to_string(${writePostgresArray(w, rows, what)}, ${between._write(w)})`;
    const values = writeValues(w, what, () => `${asText(w, of)}, ${between._write(w)}`);
    return `${id === "sqlite" ? "group_concat" : "string_agg"}(${values})${rows.clauses()}`;
  };
}

/** The values joined by `separator`, skipping nulls. It is null when there is none, and is never cut short. */
export function stringAgg(
  text: Expression<string>,
  separator: string,
  options: CollectOptions = {},
): Aggregate<string, "stringAgg", "null"> {
  const what = collected("stringAgg", text, options), { of, orderBy, distinct } = what;
  if (!isText(separator)) throw unfit("the separator of stringAgg", TEXT.wanted, separator);
  const operands = [of, separator, { orderBy, distinct }];
  return new Aggregated("stringAgg", operands, textLike(of), true, joining(what, separator), rulesOf(what)) as never;
}

/** Writes the JSON of one value for MySQL, or null. */
function writeMysqlItem(w: Writer, of: Expression): string {
  const { kind, storedAs } = of._type, isNumber = /integer|bigint|real|boolean/.test(kind) && !storedAs;
  // Adding 0 makes a number of a BIT, and drops the zeros of a ZEROFILL.
  if (isNumber && kind !== "real") return `${of._operand(w)} + 0`;
  return isNumber ? of._write(w) : `json_quote(convert(${of._write(w)} using utf8mb4))`;
}

/** Writes one value for SQLite, whose JSON would keep only 15 digits of a real. */
function writeSqliteItem(w: Writer, of: Expression): string {
  if (!/real|decimal|timestamp/.test(of._type.kind)) return of._write(w);
  return writeFormula(
    w,
    (place) => `iif(typeof(${place(of)}) = 'real', json(quote(${place(of)})), ${place(of)})`,
    false,
  );
}

function listing(what: Collected): AggregateCall {
  const { of } = what;
  return (w, rows) => {
    const { id } = w.dialect;
    if (id === "plain") throw unsupported(w.dialect, "arrayAgg", NOT_STANDARD.advice);
    if (id === "postgres") return `coalesce(${writePostgresArray(w, rows, what)}, '{}')`;
    if (id === "sqlite") {
      const values = writeValues(w, what, () => writeSqliteItem(w, of));
      return `json_group_array(${values})${rows.clauses(() => of._operand(w) + " is not null")}`;
    }
    // Unlike json_arrayagg, this skips nulls, and takes an order on Oracle MySQL too.
    const items = (): string =>
      `group_concat(${writeValues(w, what, () => rows.argument(() => writeMysqlItem(w, of)))})${rows.clauses()}`;
    return `concat('[', ifnull(${writeWhole(items)}, ''), ']')`;
  };
}

/**
 * The values as an array, skipping nulls. It is `[]` when there is none, and is never cut short.
 *
 * @example
 * ```ts
 * import { assertStringIncludes } from "@std/assert";
 * import { arrayAgg, postgresStrategy, select, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text() });
 * const query = select(arrayAgg(pet.name, { orderBy: pet.name }).as("names")).from(pet);
 * assertStringIncludes(query.render(postgresStrategy).sql, 'array_agg("pet"."name" order by "pet"."name")');
 * ```
 */
export function arrayAgg<T>(expression: Expression<T>, options: CollectOptions = {}): Aggregate<T[], "arrayAgg"> {
  const what = collected("arrayAgg", expression, options), { of, orderBy, distinct } = what;
  if (/json|blob|any/.test(of._type.kind)) {
    throw new InvalidSqlError(
      `Cannot make an array of ${of._label}: give it a scalar type by typedAs, or use collection`,
    );
  }
  const like = ofType(arrayOf(of._type, false));
  return new Aggregated("arrayAgg", [of, { orderBy, distinct }], like, false, listing(what), rulesOf(what)) as never;
}
