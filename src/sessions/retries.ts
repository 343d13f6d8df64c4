import { InvalidValueError, QueryError, TransactionError, UnsupportedFeatureError } from "../core/errors.ts";
import { wholeNumber } from "../core/part.ts";
import { abortable, either } from "./abort.ts";
import type { BeginOptions } from "./begin.ts";
import { isInDoubt, isRetryable, mayWrite } from "./failures.ts";
import type { Holder } from "./queue.ts";
import { command, type Session } from "./session.ts";
import { Transaction, type TransactionOptions } from "./transaction.ts";

function checkOptions(parent: Session, options: TransactionOptions): void {
  const { isolation, readOnly, retries, cache, signal: _signal, ...unknown } = options;
  if (
    Object.keys(unknown).length || typeof (readOnly ?? true) !== "boolean" || typeof (cache ?? true) !== "boolean" ||
    !/^(undefined|read (un)?committed|repeatable read|serializable)$/.test(`${isolation}`)
  ) {
    throw new InvalidValueError(
      'Cannot read the options of the transaction: give isolation (such as "read committed"), readOnly, retries or cache',
    );
  }
  wholeNumber(retries ?? 0, "retries", 0);
  if (parent instanceof Transaction && (isolation || readOnly || retries)) {
    throw new TransactionError("Cannot give a savepoint isolation, readOnly or retries: set them on the outermost one");
  }
}

/** What is done inside a transaction. */
type Work<Result> = (tx: Transaction) => Result | Promise<Result>;

/**
 * Runs `work` once in a transaction, and gives the connection back. Its result comes with what `afterCommit` was
 * given, for the caller to run.
 */
export function attempt<Result>(
  parent: Session,
  work: Work<Result>,
  options: TransactionOptions & BeginOptions,
  holder: Holder = "transaction",
): Promise<{ result: Result; callbacks: (() => unknown)[] }> {
  const signal = either(parent.signal, options.signal);
  return parent.borrow({ holder, query: command("begin"), signal }, async (lease) => {
    const tx = new Transaction(parent, lease, options);
    try {
      await tx.begin(options);
      signal?.throwIfAborted();
      const result = await abortable(Promise.resolve(work(tx)), signal, 0);
      await tx.commit();
      return { result, callbacks: tx.callbacks };
    } catch (error) {
      await tx.rollback();
      throw signal?.aborted && !isInDoubt(error) ? signal.reason : error;
    }
  });
}

/** The work has committed, so every callback runs even if one throws. The first error is then thrown. */
async function runCallbacks(callbacks: readonly (() => unknown)[]): Promise<void> {
  const errors: unknown[] = [];
  for (const callback of callbacks) {
    try {
      await callback();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}

/** Whether it was a write or a commit, and not a read, that met another transaction. */
function failedToWrite(error: unknown): boolean {
  while (!(error instanceof QueryError)) error = (error as Error).cause;
  return mayWrite(error.sql) && error.sql !== "begin";
}

/** Runs `work` in a transaction, which commits if it returns and rolls back if it throws. */
export async function transact<Result>(
  parent: Session,
  work: Work<Result>,
  options: TransactionOptions,
): Promise<Result> {
  checkOptions(parent, options);
  if (parent.setup.driver.batch) {
    throw new UnsupportedFeatureError(
      "Cannot open a transaction: this database has none. Give the statements to db.batch, which is all or nothing",
    );
  }
  const { isolation, readOnly, retries = 0, cache } = options, signal = either(parent.signal, options.signal);
  let writes: BeginOptions["writes"];
  for (let failures = 0;; failures++) {
    const committed = await attempt(parent, work, { isolation, readOnly, cache, signal, writes }).catch((error) => {
      if (failures >= retries || !isRetryable(error)) throw error;
      if (!readOnly && failedToWrite(error)) writes = "likely";
    });
    if (committed) {
      await runCallbacks(committed.callbacks);
      return committed.result;
    }
    // A random wait, so that the transactions that collided do not collide again.
    const pause = new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(500, 10 * 2 ** failures)));
    await abortable(pause, signal, 0);
  }
}
