import { InvalidSqlError, NonRenderingWhereClauseError } from "../core/errors.ts";
import { MARK } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";
import { type CriterionModel, type Group, joinAll, writeGroup } from "../criteria/predicate.ts";

/** One `where`, `on` or `having` call with the `.and()` and `.or()` calls after it. */
export interface Restriction extends Group {
  /** The call that opened it, which decides what happens if nothing in it renders. `"scope"` is a mapper's. */
  readonly clause: "where" | "whereWhenPresent" | "on" | "having" | "scope";
}

/** Opens a restriction with its first criterion. */
export function restriction(clause: Restriction["clause"], criterion: CriterionModel): Restriction {
  return { kind: "group", members: [{ connector: "and", criterion }], _mark: MARK, _write: writeRestriction, clause };
}

function writeRestriction(this: Restriction, w: Writer): string {
  const { members } = this;
  return (members.length > 1 ? writeGroup.call(this, w) : members[0]!.criterion._write(w)) || vanish(w, this.clause);
}

function vanish(w: Writer, clause: Restriction["clause"]): "" {
  if (clause === "having" || clause === "whereWhenPresent") return "";
  if (clause === "where" && w.settings.nonRenderingWhereClauseAllowed) return "";
  const what = `Every condition of the ${clause} dropped${
    w.dropped ? ", the last on " + w.dropped._label : ""
  }: give one`;
  if (clause === "on") throw new InvalidSqlError(what + ", or use crossJoin");
  if (clause === "scope") throw new NonRenderingWhereClauseError(what);
  // Only a select goes a level deeper before its where.
  const or = w.depth ? "use whereWhenPresent" : "use allRows() in its place";
  throw new NonRenderingWhereClauseError(`${what}, or ${or}`);
}

/** Writes `restrictions`, ANDed, after `keyword`; or nothing, if none renders. */
export function writeRestrictions(w: Writer, keyword: string, restrictions: readonly Restriction[]): string {
  const text = (restrictions.length > 1 ? joinAll("and", restrictions) : restrictions[0])?._write(w);
  return text ? keyword + text : "";
}
