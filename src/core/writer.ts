import type { Dialect } from "./dialect.ts";
import { checkDepth } from "./limits.ts";
import { quoteAlias } from "./names.ts";
import type { Parameters } from "./parameters.ts";
import type { Plan } from "./plan.ts";
import type { CommonTable, Scope } from "./scope.ts";
import type { Settings } from "./settings.ts";

/** What a render gathers beside its text. */
export class Output {
  declare readonly parameters: Parameters;
  declare readonly plan: Plan;
  /** The text is for `db` to run, and not for the user to see or to run another way. */
  declare readonly purpose: "render" | "run" | "preview";
  /** The subjects of the conditions that dropped. */
  dropped: { readonly _label: string }[] | undefined;
  /** The common table expressions that the text declares. */
  declared: CommonTable[] | undefined;
  /** It locks, writes or holds SQL written by hand, so running it again may not be the same as reading it once. */
  hasEffects = false;
  /** It binds a value that a statement kept on the server might misread, or be planned badly for. */
  needsFreshPlan = false;

  constructor(parameters: Parameters, plan: Plan, purpose: Output["purpose"]) {
    this.parameters = parameters;
    this.plan = plan;
    this.purpose = purpose;
  }
}

/** An expression other than a column, as this layer sees it. */
export interface ComputedPart {
  /** @internal Its text, whatever the clause. */
  readonly _text: (w: Writer) => string;
  /** @internal It is an aggregate, or may hold one that cannot be seen. */
  readonly _mayAggregate: boolean;
}

/** Writes the computed expressions of a grouped select, which the database must recognise as its keys. */
export type GroupWriter = (w: Writer, expression: ComputedPart) => string;

/**
 * A place in a statement that is being written. A writer never changes: a part hands a new one to the parts inside it,
 * so there is no scope to leave and nothing to restore.
 */
export class Writer {
  declare readonly dialect: Dialect;
  declare readonly settings: Settings;
  declare readonly output: Output;
  declare readonly scope: Scope | undefined;
  /** How many parts enclose this place. */
  declare readonly depth: number;
  declare readonly group: GroupWriter | undefined;

  constructor(dialect: Dialect, settings: Settings, output: Output, scope?: Scope, depth = 0, group?: GroupWriter) {
    this.dialect = dialect;
    this.settings = settings;
    this.output = output;
    this.scope = scope;
    this.depth = depth;
    this.group = group;
  }

  get parameters(): Parameters {
    return this.output.parameters;
  }

  get plan(): Plan {
    return this.output.plan;
  }

  /** The writer for the parts of a part. */
  deeper(): Writer {
    checkDepth(this.depth + 1);
    return new Writer(this.dialect, this.settings, this.output, this.scope, this.depth + 1, this.group);
  }

  /** The writer for what sees the tables of `scope`. */
  within(scope: Scope | undefined, group?: GroupWriter): Writer {
    return new Writer(this.dialect, this.settings, this.output, scope, this.depth, group);
  }

  /** The writer for what follows other settings than the statement's. */
  under(settings: Settings): Writer {
    return new Writer(this.dialect, settings, this.output, this.scope, this.depth, this.group);
  }

  /** A name that the statement itself introduces, made safe. */
  alias(alias: string): string {
    return quoteAlias(this.dialect, alias);
  }
}
