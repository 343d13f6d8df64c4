import { InvalidValueError, type Issue } from "../core/errors.ts";
import { isPosition } from "./names.ts";

/** What is wrong with one entry of a form. It is thrown where that is seen, and caught where issues are gathered. */
export class Fault {
  /** What to give instead. */
  readonly message: string;
  /** What a field's own `parse` threw, which may quote the value. */
  readonly cause: unknown;

  constructor(message: string, cause?: unknown) {
    this.message = message;
    this.cause = cause;
  }
}

/** A fault, and the name of the entry that has it. */
export interface PlacedFault {
  readonly parts: readonly string[];
  readonly fault: Fault;
}

/** How many issues the error's own message spells out. */
const ISSUES_IN_MESSAGE = 3;

/** A name as an issue's path, which has the numbers of groups but no positions in lists. */
function pathOf(parts: readonly string[]): Issue["path"] {
  return parts.flatMap<string | number>((part, at) => {
    if (at === 0 || !isPosition(part)) return [part];
    const inGroup = parts[at - 1] === "anyOf" || parts[at - 1] === "allOf";
    return inGroup && Number.isSafeInteger(+part) ? [+part] : [];
  });
}

function describe({ path, message }: Issue): string {
  // The name is the caller's text, so it is cut short and escaped before it can reach a log.
  return path.length ? `${JSON.stringify(path.join(".").slice(0, 80))}: ${message}` : message;
}

/** The one error that reports every fault of a form. Several bad items of a list are one issue. */
export function invalidForm(faults: readonly PlacedFault[]): InvalidValueError {
  const distinct = new Map<string, Issue>();
  for (const { parts, fault: { message } } of faults) {
    const issue = { path: pathOf(parts), message };
    distinct.set(JSON.stringify(issue), issue);
  }
  const issues = [...distinct.values()];
  const sentences = issues.slice(0, ISSUES_IN_MESSAGE).map(describe);
  if (issues.length > ISSUES_IN_MESSAGE) sentences.push(`See issues for all ${issues.length}`);
  const cause = faults.find(({ fault }) => fault.cause !== undefined)?.fault.cause;
  const error = new InvalidValueError(`Cannot read the search. ${sentences.join(". ")}`, { cause });
  return Object.assign(error, { issues });
}
