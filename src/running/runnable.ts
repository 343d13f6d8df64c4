import { type Renderable, writeStatement } from "../strategies/rendered.ts";
import type { Strategy } from "../strategies/strategy.ts";

/** A statement as `db` runs it. */
export interface Runnable {
  readonly sql: string;
  readonly values: unknown[];
  /** Running it again would only read the same rows. */
  readonly repeatable: boolean;
  /** The server may keep it under a name. */
  readonly preparable: boolean;
  /** Its WITH holds an insert, an update or a delete, which must run just once. */
  readonly hasWriteCte: boolean;
}

/** Renders `statement` for `db` to run. */
export function toRunnable(statement: Renderable, strategy: Strategy): Runnable {
  const { sql, output } = writeStatement(statement, strategy, "run");
  return {
    sql,
    values: output.parameters.values,
    repeatable: !output.hasEffects,
    preparable: !output.needsFreshPlan,
    hasWriteCte: !!output.declared?.some((table) => table.writes),
  };
}
