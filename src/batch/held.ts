import { ignore } from "../core/ignore.ts";

/** What a scope has lent, until {@link finish} is called. */
export interface Held<Lent> {
  readonly lent: Lent;
  /** Lets the scope end as if its callback had returned, and settles as the scope does. */
  finish(): Promise<unknown>;
  /** Lets the scope end as if its callback had thrown, unless it has ended already. It never rejects. */
  abandon(): Promise<unknown>;
}

/**
 * Keeps a scope, such as a transaction, open across the yields of a generator, which cannot yield from a callback. The
 * scope still owns what it lends, and cleans up by itself.
 */
export function hold<Lent>(scope: (use: (lent: Lent) => Promise<void>) => Promise<unknown>): Promise<Held<Lent>> {
  return new Promise((resolveHeld, rejectHeld) => {
    const ended: Promise<unknown> = scope((lent) =>
      new Promise((resolve, reject) =>
        resolveHeld({
          lent,
          finish(): Promise<unknown> {
            resolve();
            return ended;
          },
          abandon(): Promise<unknown> {
            reject();
            return ended.catch(ignore);
          },
        })
      )
    );
    ended.catch(rejectHeld);
  });
}
