import { InvalidValueError, TransactionError, UnsupportedFeatureError } from "../core/errors.ts";
import { wholeNumber } from "../core/part.ts";
import { abortable, either, GRACE_MS } from "./abort.ts";
import type { Session } from "./session.ts";
import { isRetryable, Transaction, type TransactionOptions } from "./transaction.ts";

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

/** Runs `work` in a transaction, which commits if it returns and rolls back if it throws. */
export async function transact<Result>(
  parent: Session,
  work: (tx: Transaction) => Result | Promise<Result>,
  options: TransactionOptions,
): Promise<Result> {
  checkOptions(parent, options);
  if (parent.setup.driver.batch) {
    throw new UnsupportedFeatureError(
      "Cannot open a transaction: this database has none. Give the statements to db.batch, which is all or nothing",
    );
  }
  const signal = either(parent.signal, options.signal);
  for (let attempt = 0;; attempt++) {
    const tx = await abortable(Transaction.begin(parent, options), signal, GRACE_MS);
    try {
      const result = await abortable(Promise.resolve(work(tx)), signal, 0);
      await tx.commit();
      return result;
    } catch (error) {
      await abortable(tx.rollback(), signal, GRACE_MS);
      signal?.throwIfAborted();
      if (attempt >= (options.retries ?? 0) || !isRetryable(error)) throw error;
    }
    // A random wait, so that the transactions that collided do not collide again.
    const pause = new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(500, 10 * 2 ** attempt)));
    await abortable(pause, signal, 0);
  }
}
