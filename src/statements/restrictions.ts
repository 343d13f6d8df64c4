import { type FieldsOf, quickConstructor } from "../core/construction.ts";
import { InvalidSqlError, NonRenderingWhereClauseError } from "../core/errors.ts";
import type { Writer } from "../core/writer.ts";
import { CriteriaGroup, enclosed, writeMembers } from "../criteria/group.ts";
import type { CriterionModel, Group, Member, WrittenCriterion } from "../criteria/predicate.ts";
import { type Strategy, writerFor } from "../strategies/strategy.ts";

/** A call that opens a restriction. `"scope"` is a mapper's. */
export type Clause = "where" | "whereWhenPresent" | "on" | "having" | "scope";

/** One `where`, `on` or `having` call with the `.and()` and `.or()` calls after it. */
export interface Restriction extends Group {
  /** The call that opened it, which decides what happens if nothing in it renders. `"scope"` is a mapper's. */
  readonly clause: Clause;
}

class RestrictionFields implements FieldsOf<Restriction, "kind"> {
  declare clause: Clause;
  declare members: readonly Member[];

  constructor(clause: Clause, members: readonly Member[]) {
    this.clause = clause;
    this.members = members;
  }
}

const NewRestriction = /* @__PURE__ */ quickConstructor(CriteriaGroup, RestrictionFields);

/** Opens a restriction with its first criterion. */
export function restriction(clause: Clause, criterion: CriterionModel): Restriction {
  return new NewRestriction(clause, [{ connector: "and", criterion }]);
}

/** Throws unless a restriction in which nothing renders may vanish. `instead` says how to do without a `where`. */
function expectOptional(w: Writer, clause: Clause, instead: string): void {
  if (clause === "having" || clause === "whereWhenPresent") return;
  if (clause === "where" && w.settings.nonRenderingWhereClauseAllowed) return;
  const last = w.output.dropped?.at(-1);
  const message = `Every condition of the ${clause} dropped${last ? ", the last on " + last._label : ""}: give one`;
  if (clause === "on") throw new InvalidSqlError(message + ", or use crossJoin");
  throw new NonRenderingWhereClauseError(clause === "scope" ? message : `${message}, or ${instead}`);
}

/** Writes `restrictions`, ANDed, after `keyword`; or nothing, if none renders. */
export function writeRestrictions(
  w: Writer,
  keyword: string,
  restrictions: readonly Restriction[],
  instead = "use whereWhenPresent",
): string {
  let first: WrittenCriterion | undefined, rest = "";
  for (const { clause, members } of restrictions) {
    const written = writeMembers(w, members);
    if (!written) expectOptional(w, clause, instead);
    else if (first) rest += " and " + enclosed(written);
    else first = written;
  }
  return first ? keyword + (rest ? enclosed(first) + rest : first.text) : "";
}

/** `criterion`, written under the settings of `strategy`, since a statement's own could make a condition of it drop. */
export function underSettingsOf(criterion: CriterionModel, strategy: Strategy): CriterionModel {
  const { settings } = writerFor(strategy);
  return Object.create(criterion, { _write: { value: (w: Writer) => criterion._write(w.under(settings)) } });
}
