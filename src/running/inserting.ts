import { isIn } from "../conditions/lists.ts";
import { QueryError } from "../core/errors.ts";
import { Part } from "../core/part.ts";
import { compare, joinAll } from "../criteria/predicate.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { sql } from "../expressions/fragment.ts";
import type { SqlColumn } from "../schema/column.ts";
import type { InsertModel } from "../statements/insert_model.ts";
import { expandItems } from "../statements/items.ts";
import { select } from "../statements/select.ts";
import { abortable, either, GRACE_MS } from "./abort.ts";
import { prepareFitting, quickestSize, splitRows } from "./insert_pieces.ts";
import { jobFor } from "./reading.ts";
import type { Row } from "./row_objects.ts";
import { decodeColumn, flatReader, returned } from "./rows.ts";
import type { Job, Session } from "./session.ts";
import { transact } from "./transaction.ts";

/** What a write did. */
export interface WriteResult<Row = never, Key = unknown> {
  /** How many rows it inserted, deleted or matched. */
  readonly rowsAffected: number;
  /** What `returning` asked for. */
  readonly rows: Row[];
  /** The values of the `generated()` primary key of the rows just inserted, in record order. */
  readonly generatedKeys: Key[];
  /** For a batch: how many rows each record affected. */
  readonly counts?: number[];
}

type Insert = InsertModel<unknown, unknown>;
type Cells = readonly unknown[];

/** One statement of an insert, and where its keys come from. */
interface Piece {
  readonly job: Job;
  readonly rows: readonly Cells[];
  readonly keys: "none" | "records" | "returned" | "insertId";
}

/** MySQL's row counts cannot tell an upsert's new rows from those that matched, so the statement counts the matches. */
const TALLY = "@dynamic_sql_matched";

/** Runs one of an insert's statements. */
type Run = (job: Job) => Promise<DriverResult>;

function bare(sql: string): Job {
  return { sql, values: [], kinds: [] };
}

/**
 * Whether inserts can return rows. MariaDB's can, and Oracle MySQL's cannot. Once that is known this gives no promise,
 * since waiting for one would let a later call overtake the insert.
 */
export function hasReturning(session: Session, signal: AbortSignal | undefined): boolean | Promise<boolean> {
  const { setup } = session;
  return !setup.engine.reportsInsertId || (setup.hasReturning ??
    session.run(bare("select version()"), signal).then(({ rows }) => setup.hasReturning = /mariadb/i.test(`${rows}`)));
}

/** Runs `work` with one connection to itself. It opens no transaction, which would end one that the user opened. */
async function onOneConnection(
  session: Session,
  work: (run: Run) => Promise<void>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const link = await session.acquire("transaction", "insert");
  try {
    await work((job) => session.send(link, job, signal));
  } finally {
    session.release(link);
  }
}

/** One insert being run: its statements, and what they have given so far. */
class Insertion {
  readonly result = { rowsAffected: 0, rows: [] as Row[], generatedKeys: [] as unknown[] };
  readonly counts: number[] = [];
  readonly #model: Insert;
  readonly #session: Session;
  readonly #key: SqlColumn | undefined;
  /** Where the key stands in a row of the model. */
  readonly #keyAt: number;
  readonly #reader;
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
    const generated = relation.primaryKey().filter((each) => each._type.generated);
    const key = this.#key = wantsKeys && knowable && generated.length === 1 ? generated[0] : undefined;
    this.#keyAt = model.columns.findIndex((column) => column._is(key));
    this.#reader = flatReader(expandItems(model.returning).map(returned));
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
      return {
        job: jobFor(session, piece, [...this.#reader.kinds!, ...extra.map((each) => each._type.kind)]),
        rows,
        keys,
      };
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
  async run(run: Run, { job, rows: records, keys }: Piece): Promise<void> {
    const { conflict } = this.#model, key = this.#key!, width = this.#reader.kinds!.length;
    const tallied = this.#tallies && job.kinds!.length > width;
    if (tallied) await run(bare(`set ${TALLY} = 0`));
    const old = keys === "returned" && conflict?.assignments && !tallied
      ? await this.#oldKeys(run, records)
      : undefined;
    const many = keys === "insertId" && records.length > 1;
    const step = many ? (await run(bare("select @@auto_increment_increment"))).rows[0]![0] as number : 1;
    const answer = await run(job);

    let { rows } = answer, fresh: unknown[][] = rows;
    if (tallied) fresh = rows.filter((row, i) => Number(row.at(-1)) === Number(rows[i - 1]?.at(-1) ?? 0));
    if (old) fresh = rows.filter((row) => old.size < old.add(`${row[width]}`).size);
    if (!conflict?.assignments) rows = fresh;

    let cells: unknown[][] = [];
    if (keys === "returned") cells = fresh.map((row) => [row[width]]);
    if (keys === "insertId" && Number(answer.insertId)) {
      cells = records.map((_, i) => [BigInt(answer.insertId!) + BigInt(i) * BigInt(step)]);
    }
    if (cells.length) decodeColumn(cells, 0, returned(key));
    const { result } = this, count = job.kinds!.length ? rows.length : answer.rowCount;
    for (const [value] of cells) result.generatedKeys.push(value);
    for (const record of keys === "records" ? records : []) result.generatedKeys.push(record[this.#keyAt]);
    for (const row of width ? this.#reader.read({ rows, rowCount: count }) : []) result.rows.push(row);
    result.rowsAffected += count;
    this.counts.push(count);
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

/** Runs an insert, in as many statements as it takes, all or nothing. */
export async function runInsert(
  session: Session,
  model: Insert,
  wantsKeys: boolean,
  signal: AbortSignal | undefined,
  mostValues = quickestSize(model),
): Promise<WriteResult<Row>> {
  signal = either(session.signal, signal);
  const insertion = new Insertion(session, model, wantsKeys);
  let pieces = insertion.prepare(true, mostValues);
  const addsReturning = !model.returning.length && pieces.some(({ job }) => job.kinds!.length);
  const able = !addsReturning || hasReturning(session, signal), canReturn = able === true || await able;
  if (!canReturn) pieces = insertion.prepare(false, mostValues);
  const runAll = async (run: Run): Promise<void> => {
    for (const piece of pieces) await insertion.run(run, piece);
  };
  if (pieces.length > 1) {
    try {
      await transact(session, (tx) => runAll((job) => tx.run(job)), { signal });
    } catch (error) {
      // A row may refer to a later one, which only the same statement can supply. A cut made for speed must not matter.
      const cutForSpeed = mostValues < Infinity;
      if (!(cutForSpeed && error instanceof QueryError && error.kind === "foreignKey")) throw error;
      return runInsert(session, model, wantsKeys, signal, Infinity);
    }
  } else if (canReturn && !insertion.hasCompanions) await runAll((job) => session.run(job, signal));
  else await abortable(onOneConnection(session, runAll, signal), signal, GRACE_MS);
  return model.form === "batch" ? { ...insertion.result, counts: insertion.counts } : insertion.result;
}
