import { ResultError, UnsupportedFeatureError } from "../core/errors.ts";
import type { ValueKind } from "../core/value_type.ts";
import type { Driver, DriverQuery, DriverResult } from "./driver.ts";
import { expectHandle } from "./guards.ts";
import { changesRows, controlsTransaction } from "./sqlite_tokens.ts";
import { removeTags, withTags } from "./tagged_cells.ts";
import { withTextValues } from "./text_values.ts";

/** A statement that a {@link D1Binding} has prepared. */
interface D1Statement {
  bind(...values: unknown[]): D1Statement;
  raw(options: { columnNames: true }): Promise<unknown[][]>;
}

/** A Worker's binding to a Cloudflare D1 database, or a session made by its `withSession`. */
export interface D1Binding {
  /** Makes a statement. */
  prepare(sql: string): unknown;
  /** Runs statements in order, all or nothing. */
  batch(statements: never[]): Promise<{ results?: unknown }[]>;
}

const MOST_PARAMETERS = 100;

/** The kinds of column that need tags. In any other, the decoder refuses a number that D1 has rounded. */
const TAGGED_KINDS: readonly ValueKind[] = ["bigint", "decimal", "real", "any"];

function taggedColumns({ kinds = [] }: DriverQuery): boolean[] {
  return kinds.map((kind) => TAGGED_KINDS.includes(kind));
}

function prepare(binding: D1Binding, query: DriverQuery): D1Statement {
  if (!query.kinds && controlsTransaction(query.sql)) {
    throw new UnsupportedFeatureError("Cannot use a transaction on D1: run the statements together with db.batch");
  }
  const text = query.kinds?.length ? withTags(query.sql, taggedColumns(query)) : query.sql;
  const { sql, values } = withTextValues(text, query.values, false);
  return (binding.prepare(sql) as D1Statement).bind(...values);
}

/** Hand-written SQL cannot be tagged, since its columns are not known. So a number that may be rounded is refused. */
function expectExact(rows: unknown[][], columns: readonly string[]): void {
  const mayBeRounded = (cell: unknown): boolean =>
    typeof cell === "number" && Math.abs(cell) > Number.MAX_SAFE_INTEGER && Math.abs(cell) <= 2 ** 63;
  const suspect = columns.find((_, at) => rows.some((row) => mayBeRounded(row[at])));
  if (suspect === undefined) return;
  throw new ResultError(
    `Cannot read a value of ${suspect}: D1 rounds integers beyond 2^53, so cast it to text or select a bigint() column`,
  );
}

function toResult(query: DriverQuery, cells: unknown[][], columns: string[], changes = 0): DriverResult {
  // A blob arrives as an array of numbers.
  const rows = cells.map((row) => row.map((cell) => Array.isArray(cell) ? Uint8Array.from(cell) : cell));
  if (query.kinds) removeTags(rows, taggedColumns(query));
  else expectExact(rows, columns);
  return { rows, columns, rowCount: rows.length || changes };
}

async function runBatch(binding: D1Binding, queries: readonly DriverQuery[]): Promise<DriverResult[]> {
  // D1's own count takes in the rows that cascades and triggers change, so each write is followed by SQLite's.
  const counted = queries.map(({ sql }) => changesRows(sql));
  const count = counted.includes(true) && binding.prepare("select changes() as changes");
  const statements = queries.flatMap((query, at) => [prepare(binding, query), ...counted[at] ? [count] : []]);
  const answers = await binding.batch(statements as never[]);

  let position = 0;
  const nextObjects = (): Record<string, unknown>[] => answers[position++]!.results as Record<string, unknown>[];
  return queries.map((query, at) => {
    const objects = nextObjects();
    const changes = counted[at] ? nextObjects()[0]!.changes as number : 0;
    return toResult(query, objects.map(Object.values), Object.keys(objects[0] ?? {}), changes);
  });
}

async function runOne(binding: D1Binding, query: DriverQuery): Promise<DriverResult> {
  if (changesRows(query.sql)) return (await runBatch(binding, [query]))[0]!;
  const [columns = [], ...rows] = await prepare(binding, query).raw({ columnNames: true });
  return toResult(query, rows, columns as string[]);
}

/**
 * Runs statements on Cloudflare D1, as in `database(d1Driver(env.DB))`. D1 has no transactions: `db.batch` runs several
 * statements all or nothing, as do an insert and an `updateMany` that must be split to fit its 100 values a statement.
 */
export function d1Driver(binding: D1Binding): Driver {
  for (const method of ["prepare", "batch"]) expectHandle(binding, method, "a D1 binding");
  const connection = { query: (query: DriverQuery) => runOne(binding, query) };
  return {
    dialect: "sqlite",
    maxParameters: MOST_PARAMETERS,
    connect: () => connection,
    batch: (queries) => runBatch(binding, queries),
  };
}
