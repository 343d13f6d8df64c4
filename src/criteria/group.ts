import { InvalidSqlError, NonRenderingWhereClauseError } from "../core/errors.ts";
import { MARK, type Part } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";
import type { CriterionModel, Group, Member } from "./predicate.ts";

/** A call that opens a restriction. `"scope"` is a mapper's. */
export type Clause = "where" | "whereWhenPresent" | "on" | "having" | "scope";

/** A group at run time: its first member, linked to the rest. So a group of one, as most are, is a single object. */
export class CriteriaGroup implements Group {
  declare readonly _connector: Member["connector"];
  /** Only an empty group has none. */
  declare readonly _member: CriterionModel | undefined;
  declare _next: CriteriaGroup | undefined;
  /** On a restriction: the call that opened it. */
  declare readonly clause: Clause | undefined;

  constructor(connector: Member["connector"], member?: CriterionModel, next?: CriteriaGroup, clause?: Clause) {
    this._connector = connector;
    this._member = member;
    this._next = next;
    this.clause = clause;
  }

  get kind(): "group" {
    return "group";
  }

  get members(): readonly Member[] {
    const members: Member[] = [];
    for (let each = this as CriteriaGroup | undefined; each?._member; each = each._next) {
      members.push({ connector: each._connector, criterion: each._member });
    }
    return members;
  }

  get _mark(): Part {
    return MARK;
  }

  _write(w: Writer): string {
    return (this.clause && !this._next ? this._member!._write(w) : writeMembers(w, this)) || vanish(w, this.clause);
  }
}

/** Makes one criterion of `members`. */
export function groupOf(members: readonly Member[]): Group {
  return members.reduceRight<CriteriaGroup | undefined>(
    (next, { connector, criterion }) => new CriteriaGroup(connector, criterion, next),
    undefined,
  ) ?? new CriteriaGroup("and");
}

/** Makes one criterion of `criteria`, each joined by `connector`. */
export function joinAll(connector: Member["connector"], criteria: readonly CriterionModel[]): Group {
  return groupOf(criteria.map((criterion) => ({ connector, criterion })));
}

/** Writes the members that render. A member that has several of its own is parenthesised, unless it stands alone. */
function writeMembers(w: Writer, first: CriteriaGroup): string {
  let text = "", loose = false, several = false;
  w.enter();
  for (let each: CriteriaGroup | undefined = first; each; each = each._next) {
    const member = each._member?._write(w);
    if (!member) continue;
    if (!text) {
      text = member;
      loose = w.loose;
      continue;
    }
    if (loose && !several) text = `(${text})`;
    text += (each._connector === "and" ? " and " : " or ") + (w.loose ? `(${member})` : member);
    several = true;
  }
  w.loose = loose || several;
  return w.leave(text);
}

/** The text of a group in which nothing renders, unless it is a restriction that may not vanish. */
function vanish(w: Writer, clause: Clause | undefined): "" {
  if (!clause || clause === "having" || clause === "whereWhenPresent") return "";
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
