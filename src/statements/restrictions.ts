import type { Writer } from "../core/writer.ts";
import { type Clause, CriteriaGroup, joinAll } from "../criteria/group.ts";
import type { CriterionModel, Group } from "../criteria/predicate.ts";
import { type Strategy, writerFor } from "../strategies/strategy.ts";

/** One `where`, `on` or `having` call with the `.and()` and `.or()` calls after it. */
export interface Restriction extends Group {
  /** The call that opened it, which decides what happens if nothing in it renders. `"scope"` is a mapper's. */
  readonly clause: Clause;
}

/** Opens a restriction with its first criterion. */
export function restriction(clause: Clause, criterion: CriterionModel): Restriction {
  return new CriteriaGroup("and", criterion, undefined, clause) as Restriction;
}

/** Writes `restrictions`, ANDed, after `keyword`; or nothing, if none renders. */
export function writeRestrictions(w: Writer, keyword: string, restrictions: readonly Restriction[]): string {
  const text = (restrictions.length > 1 ? joinAll("and", restrictions) : restrictions[0])?._write(w);
  return text ? keyword + text : "";
}

/** `criterion`, written under the settings of `strategy`, since a statement's own could make a condition of it drop. */
export function underSettingsOf(criterion: CriterionModel, strategy: Strategy): CriterionModel {
  return Object.assign(Object.create(criterion), {
    _write(w: Writer): string {
      const { settings } = w, text = criterion._write(Object.assign(w, { settings: writerFor(strategy).settings }));
      Object.assign(w, { settings });
      return text;
    },
  });
}
