import type { Writer } from "../core/writer.ts";
import { BaseCriterion, type CriterionModel, type Group, type Member, type WrittenCriterion } from "./predicate.ts";

/** Criteria joined by their connectors. */
export class CriteriaGroup extends BaseCriterion implements Group {
  declare readonly members: readonly Member[];

  constructor(members: readonly Member[]) {
    super();
    this.members = members;
  }

  get kind(): "group" {
    return "group";
  }

  _write(w: Writer): WrittenCriterion | undefined {
    return writeMembers(w.deeper(), this.members);
  }
}

/** Writes the members that render. A member that has several of its own is parenthesised, unless it stands alone. */
export function writeMembers(w: Writer, members: readonly Member[]): WrittenCriterion | undefined {
  let first: WrittenCriterion | undefined, rest = "";
  for (const { connector, criterion } of members) {
    const written = criterion._write(w);
    if (!written) continue;
    if (first) rest += (connector === "and" ? " and " : " or ") + enclosed(written);
    else first = written;
  }
  return rest ? { text: enclosed(first!) + rest, compound: true } : first;
}

/** The text of a criterion that stands among others. */
export function enclosed({ text, compound }: WrittenCriterion): string {
  return compound ? `(${text})` : text;
}

/** Makes one criterion of `members`. */
export function groupOf(members: readonly Member[]): Group {
  return new CriteriaGroup(members);
}

/** Makes one criterion of `criteria`, each joined by `connector`. */
export function joinAll(connector: Member["connector"], criteria: readonly CriterionModel[]): Group {
  return groupOf(criteria.map((criterion) => ({ connector, criterion })));
}
