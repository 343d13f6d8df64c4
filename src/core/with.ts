import { joined, NONE } from "./lists.ts";
import type { CommonTable } from "./scope.ts";
import type { Writer } from "./writer.ts";

/** A common table expression. It brings the code that writes WITH, so a program without one does not carry that. */
export interface Declarable extends CommonTable {
  /** Writes a WITH of those of `tables` that are not in reach yet, and after it what `write` gives. */
  declare(w: Writer, tables: readonly Declarable[], write: (w: Writer) => string): string;
}

/** Writes what `write` gives, after a WITH if any of `tables` needs one. */
export function writeWith(w: Writer, tables: readonly Declarable[], write: (w: Writer) => string): string {
  return tables.length ? tables[0]!.declare(w, tables, write) : write(w);
}

/** What the outermost statement declares: its `own`, after any that the plan has moved there. */
export function hoisted(w: Writer, own: readonly Declarable[]): readonly Declarable[] {
  return joined(w.plan.hoisted?.(w as never) as readonly Declarable[] | undefined ?? NONE, own);
}

/** Whether a WITH can stand before an insert, an update or a delete. Neither MariaDB nor standard SQL has that. */
export function writesTakeWith({ dialect }: Writer): boolean {
  return dialect.id === "postgres" || dialect.id === "sqlite";
}
