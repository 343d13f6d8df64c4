import type { Dialect } from "./dialect.ts";
import { LimitExceededError } from "./errors.ts";
import { misplaced } from "./part.ts";
import { numbered } from "./placeholders.ts";

/** What a bound value is for. */
export type ParameterRole = "value" | "record" | "limit" | "offset" | "fetchFirst";

/** One bound value, as a strategy is told of it. */
export interface ParameterOf<Column> {
  /** Its place among the statement's values, from 1. */
  readonly index: number;
  /** Its key in `parameters`: `p1`, `row.key` or `records[0].key`. */
  readonly name: string;
  /** What it is for. */
  readonly role: ParameterRole;
  /** The column that it is checked against, or `undefined` for paging and untyped values. */
  readonly column: Column | undefined;
}

/** A strategy function, as this layer sees it: columns are defined above it. */
export type Spelling = (parameter: ParameterOf<never>) => string;

/** How a strategy names and spells its placeholders. With nothing set, they are the dialect's own. */
export interface PlaceholderStyle {
  readonly spell?: Spelling | undefined;
  /** Names the values that come from no record, in place of `p1`, `p2`. */
  readonly nameOf?: ((position: number, render: Parameters) => string) | undefined;
  /** Spells a limit or offset that is supplied from outside the statement, and so is not bound. */
  readonly unboundPaging?: ((role: ParameterRole) => string) | undefined;
  /** The server keeps statements, and may plan one without seeing its values. */
  readonly plannedAhead?: boolean | undefined;
}

/** The values of one render. Parts must add theirs in the order in which the placeholders stand in the text. */
export class Parameters {
  readonly values: unknown[] = [];
  /** By position, the name of each value that does not go by `p1`, `p2` and so on. */
  names: (string | undefined)[] | undefined;
  declare readonly style: PlaceholderStyle;
  /** The most values that may be bound. */
  declare readonly most: number;
  readonly #dialect: Dialect;
  /** How many values have come from no record. */
  #unnamed = 0;

  constructor(dialect: Dialect, style: PlaceholderStyle, most: number) {
    this.#dialect = dialect;
    this.style = style;
    this.most = most;
  }

  /** Binds a value that is already checked and encoded, and gives its placeholder. `name` is a record's property. */
  add(value: unknown, role: ParameterRole, column?: object, name?: string, spell = this.style.spell): string {
    const index = this.values.push(value);
    if (index > this.most) {
      throw new LimitExceededError(`Cannot bind over ${this.most} values (maxParameters): send fewer at once`);
    }
    if (name === undefined) this.#unnamed++;
    name ??= this.style.nameOf?.(this.#unnamed, this);
    if (name !== undefined) (this.names ??= [])[index - 1] = name;
    if (!spell) return this.#dialect.numbered ? numbered(index) : "?";
    const text = spell({ index, name: name ?? "p" + this.#unnamed, role, column: column as never });
    if (typeof text !== "string") throw misplaced("the strategy to return a placeholder", text);
    return text;
  }
}
