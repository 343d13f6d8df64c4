import { misplaced } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Table } from "../schema/table_types.ts";
import type { Session } from "../sessions/session.ts";
import { StatementModel } from "../statements/builder.ts";
import type { Insert } from "../statements/insert/insert.ts";
import { SelectModel } from "../statements/select/model.ts";
import { combinePlans, type Planner, runPlan } from "./plan.ts";
import { modelOf, planSelect } from "./reads.ts";
import type { GeneratedKeyOf, WriteResult } from "./write_result.ts";
import { type Write, writePlanner } from "./writes.ts";

/** What `db.batch` takes a list of: a select, a write or hand-written SQL. */
export type BatchStatement = Query | Write<unknown> | Fragment;

/** What `selectMany` would give for a select, and `execute` for anything else. */
type BatchResult<Statement> = Statement extends Query<infer Row> ? Row[]
  : Statement extends Insert<infer T extends Table, infer Row, unknown> ? WriteResult<Row, GeneratedKeyOf<T>>
  : Statement extends Write<infer Row> ? WriteResult<Row>
  : Statement extends Fragment<infer Row> ? WriteResult<Row>
  : never;

/** What `db.batch` gives: the result of each statement, in its place. */
export type BatchResults<Statements extends readonly unknown[]> = {
  -readonly [At in keyof Statements]: BatchResult<Statements[At]>;
};

function plannerOf(session: Session, statement: unknown): Planner<unknown> {
  const model = statement instanceof Fragment ? statement : modelOf(statement);
  if (model instanceof SelectModel) return () => planSelect(session, model);
  if (model instanceof StatementModel || model instanceof Fragment) return writePlanner(session, model, true);
  throw misplaced("each statement of a batch to be a select, a write or sql`…`, and not yet run", statement);
}

/** Runs selects and writes in order, all or nothing, and gives the result of each. */
export async function runBatch(
  session: Session,
  statements: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown[]> {
  if (!Array.isArray(statements)) throw misplaced("an array of statements", statements);
  const planners = Array.from(statements, (statement) => plannerOf(session, statement));
  return await runPlan(session, (tuned) => {
    const plan = combinePlans(planners.map((planner) => planner(tuned)), (answers) => answers);
    // Even a batch of one is undone alone, and so does not spoil a transaction around it.
    return { ...plan, atomic: true };
  }, signal);
}
