import type { Writer } from "../core/writer.ts";
import { Chain, type Clause, joinAll } from "../criteria/group.ts";
import type { CriterionModel, Group } from "../criteria/predicate.ts";

/** One `where`, `on` or `having` call with the `.and()` and `.or()` calls after it. */
export interface Restriction extends Group {
  /** The call that opened it, which decides what happens if nothing in it renders. `"scope"` is a mapper's. */
  readonly clause: Clause;
}

/** Opens a restriction with its first criterion. */
export function restriction(clause: Clause, criterion: CriterionModel): Restriction {
  return new Chain("and", criterion, undefined, clause) as Restriction;
}

/** Writes `restrictions`, ANDed, after `keyword`; or nothing, if none renders. */
export function writeRestrictions(w: Writer, keyword: string, restrictions: readonly Restriction[]): string {
  const text = (restrictions.length > 1 ? joinAll("and", restrictions) : restrictions[0])?._write(w);
  return text ? keyword + text : "";
}
