import { isIn } from "../../conditions/lists.ts";
import { Part } from "../../core/part.ts";
import { joinAll } from "../../criteria/group.ts";
import { compare } from "../../criteria/predicate.ts";
import type { DriverResult } from "../../drivers/driver.ts";
import { sql } from "../../expressions/fragment.ts";
import type { Row } from "../../rows/objects.ts";
import { decodeColumn, type Reader, returned, returningReader } from "../../rows/readers.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { primaryKeyOf } from "../../schema/relation.ts";
import { bare, type Job, type Session } from "../../sessions/session.ts";
import type { InsertModel } from "../../statements/insert/model.ts";
import { select } from "../../statements/select/select.ts";
import { jobFor } from "../reads.ts";
import { prepareFitting, splitRows } from "./splitting.ts";

/** The model of any insert. */
export type Insert = InsertModel<unknown, unknown>;
type Cells = readonly unknown[];

/** One statement of an insert, and where its keys come from. */
interface Piece {
  readonly job: Job;
  readonly rows: readonly Cells[];
  readonly keys: "none" | "records" | "returned" | "insertId";
  /** Each row that it returns ends with the number of records that have matched so far. */
  readonly tallied: boolean;
}

/** MySQL's row counts cannot tell an upsert's new rows from those that matched, so the statement counts the matches. */
const TALLY = "@dynamic_sql_matched";

/** Runs one of an insert's statements. */
export type Run = (job: Job) => Promise<DriverResult>;

/** The rows at which the tally of matches did not rise. */
function unmatched(rows: unknown[][]): unknown[][] {
  return rows.filter((row, i) => Number(row.at(-1)) === Number(rows[i - 1]?.at(-1) ?? 0));
}

/** The first row for each key, at `at`, that is not yet `known`. */
function withNewKeys(rows: unknown[][], at: number, known: Set<string>): unknown[][] {
  return rows.filter((row) => !known.has(`${row[at]}`) && known.add(`${row[at]}`));
}

/** One insert being run: its statements, and what they have given so far. */
export class Insertion {
  readonly result = { rowsAffected: 0, rows: [] as Row[], generatedKeys: [] as unknown[] };
  readonly counts: number[] = [];
  readonly #model: Insert;
  readonly #session: Session;
  readonly #key: SqlColumn | undefined;
  /** Where the key stands in a row of the model. */
  readonly #keyAt: number;
  readonly #reader: Reader;
  readonly #usesInsertId: boolean;
  /** The statement counts the rows that matched. */
  readonly #tallies: boolean;

  constructor(session: Session, model: Insert, wantsKeys: boolean) {
    const { conflict, select, _relation: relation } = model;
    this.#model = model;
    this.#session = session;
    this.#usesInsertId = !!session.setup.engine.reportsInsertId;
    this.#tallies = this.#usesInsertId && !!conflict;
    // Elsewhere, new keys are told from old by looking the old ones up first, which needs the records' values.
    const knowable = this.#tallies || !(select && conflict?.assignments);
    // Where several parts of the key are generated, none is the key.
    const generated = primaryKeyOf(relation).filter((each) => each._definition.generated);
    const key = this.#key = wantsKeys && knowable && generated.length === 1 ? generated[0] : undefined;
    this.#keyAt = model.columns.findIndex((column) => column._is(key));
    this.#reader = returningReader(model.returning);
  }

  /** Whether it needs statements around its own, on the same connection. */
  get hasCompanions(): boolean {
    return this.#tallies || !!(this.#key && this.#model.conflict?.assignments);
  }

  /** Renders every statement, so that bad input is refused before any runs. */
  prepare(canReturn: boolean, mostValues: number): Piece[] {
    const session = this.#session;
    const prepare = (rows: readonly Cells[]): Piece => {
      const model = this.#model, keys = this.#keySource(rows, canReturn), tallied = this.#tallies && canReturn;
      const extra = [...keys === "returned" ? [this.#key!] : [], ...tallied ? [sql.raw(TALLY)] : []];
      const conflict = tallied ? { ...model.conflict!, _tally: TALLY } : model.conflict;
      const piece = model._with({ rows, conflict, returning: [...model.returning, ...extra] });
      const kinds = [...this.#reader.kinds!, ...extra.map((each) => each._type.kind)];
      return { job: jobFor(session, piece, kinds), rows, keys, tallied };
    };
    const sortOf = (row: Cells): unknown => !canReturn && this.#key && this.#origin(row);
    return splitRows(session, this.#model, mostValues, sortOf).flatMap((rows) => prepareFitting(rows, prepare));
  }

  /** Who gives a row its key. MySQL takes 0 as a request for one. */
  #origin(row: Cells): "database" | "expression" | "record" {
    const cell = row[this.#keyAt] ?? undefined;
    if (cell === undefined || this.#usesInsertId && (cell === 0 || cell === 0n)) return "database";
    return cell instanceof Part ? "expression" : "record";
  }

  #keySource(rows: readonly Cells[], canReturn: boolean): Piece["keys"] {
    const { conflict, select } = this.#model, key = this.#key;
    if (!key) return "none";
    if (!conflict && !select) {
      if (rows.every((row) => this.#origin(row) === "record")) return "records";
      // The reported key is the last resort: it knows nothing of one that a sequence or a default gives.
      if (!canReturn && /int/.test(key._type.kind) && this.#origin(rows[0]!) === "database") return "insertId";
    }
    return canReturn ? "returned" : "none";
  }

  /** Runs one statement, and adds what it gave to the result. */
  async run(run: Run, piece: Piece): Promise<void> {
    const { job, rows: records, keys, tallied } = piece, updates = !!this.#model.conflict?.assignments;
    // The user's own returning comes first in a row, and the key follows it.
    const width = this.#reader.kinds!.length;
    if (tallied) await run(bare(`set ${TALLY} = 0`));
    const known = keys === "returned" && updates && !tallied ? await this.#oldKeys(run, records) : undefined;
    const many = keys === "insertId" && records.length > 1;
    const step = many ? (await run(bare("select @@auto_increment_increment"))).rows[0]![0] as number : 1;
    const { rows: all, rowCount, insertId } = await run(job);

    const inserted = tallied ? unmatched(all) : known ? withNewKeys(all, width, known) : all;
    if (keys === "records") {
      for (const record of records) this.result.generatedKeys.push(record[this.#keyAt]);
    } else if (keys === "returned") {
      this.#addKeys(inserted.map((row) => [row[width]]));
    } else if (keys === "insertId" && Number(insertId)) {
      this.#addKeys(records.map((_, i) => [BigInt(insertId!) + BigInt(i) * BigInt(step)]));
    }

    // MariaDB also returns the rows that doNothing left alone.
    const rows = updates ? all : inserted, count = job.kinds!.length ? rows.length : rowCount;
    if (width) {
      for (const row of this.#reader.read({ rows, rowCount: count })) this.result.rows.push(row);
    }
    this.result.rowsAffected += count;
    this.counts.push(count);
  }

  /** Adds keys as the database gave them, each in a row of its own. */
  #addKeys(rows: unknown[][]): void {
    decodeColumn(rows, 0, returned(this.#key!));
    for (const [key] of rows) this.result.generatedKeys.push(key);
  }

  /** The keys of the rows that these records may match. It may give more, since any key that exists is not new. */
  async #oldKeys(run: Run, records: readonly Cells[]): Promise<Set<string>> {
    const { table, columns, conflict } = this.#model, key = this.#key!, tests = [];
    for (const column of conflict!.columns) {
      const at = columns.findIndex((each) => each._is(column)), values = records.map((record) => record[at]);
      // A key that the database generates for every record matches no row.
      if (column._is(key) && values.every((value) => value === undefined)) return new Set();
      const given = column._is(key) ? values.filter((value) => value !== undefined) : values;
      if (!given.includes(undefined)) tests.push(compare(column, isIn(given) as never));
    }
    const query = select(key).from(table).whereWhenPresent(joinAll("and", tests)).build();
    const { rows } = await run({ ...jobFor(this.#session, query, [key._type.kind]), cacheable: false });
    return new Set(Array.from(rows, ([cell]) => `${cell}`));
  }
}
