/** The three kinds of filter that a search declares. Each is checked as it is made. */
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
import { isPlainObject, misplaced, Part } from "../core/part.ts";
import { contents } from "../expressions/contents.ts";
import { Windowed } from "../expressions/windowed.ts";
import { isPaged } from "../statements/ordering.ts";
import { Select } from "../statements/select/select.ts";
import { LIMITS } from "./limits.ts";
import { GROUPS, isPlainName } from "./names.ts";
import { impliedOperator, type Operator } from "./operators.ts";
import { formatOf, operatorsOf, type ValueFormat } from "./values.ts";

/** What a search's `filters` hold. A bare expression is a field with all the operators of its kind. */
export type Filter = Expression | Field | Words | Related;

/** Filters by their names in a form. */
export type Filters = { readonly [name: string]: Filter };

/** Checked filters, in the order in which they were declared. */
export type FilterMap = ReadonlyMap<string, Field | Words | Related>;

/** What `field` gives: a filter on the expression `E`. It is `Parsed` if it reads its own text. */
export class Field<out E = Expression, out Operators = Operator, out Parsed = boolean> extends Part {
  /** @internal */
  declare readonly _types: { expression: E; operators: Operators; parsed: Parsed };
  /** @internal */
  readonly _expression: Expression;
  /** @internal */
  readonly _operators: readonly Operator[];
  /** @internal What `name=v` means. */
  readonly _implied: Operator | undefined;
  /** @internal How its values are read, unless it has `_parse` or takes none. */
  readonly _format: ValueFormat | undefined;
  /** @internal */
  readonly _parse: ((text: string) => unknown) | undefined;

  /** @internal */
  constructor(expression: Expression, options: { operators?: unknown; parse?: unknown }) {
    super();
    const { operators, parse } = expectOptions("field", options, ["operators", "parse"]);
    if (parse !== undefined && typeof parse !== "function") throw misplaced("a function as parse", parse);
    this._expression = expectFilterable(expression);
    this._operators = checkOperators(expression, operators);
    this._implied = impliedOperator(this._operators);
    this._parse = parse as Field["_parse"];
    this._format = parse ? undefined : formatOf(expression._type);
    if (!parse && !this._format && this._operators.some((operator) => operator !== "isNull")) {
      throw new InvalidSqlError(
        `Cannot tell how to read a value of ${expression._label} from text: use field(column, { parse })`,
      );
    }
  }
}

/** What `words` gives. */
export class Words extends Part {
  /** @internal */
  readonly _columns: readonly Expression[];

  /** @internal */
  constructor(columns: readonly unknown[]) {
    super();
    if (!columns.length) throw new InvalidSqlError("Cannot look for words in no column: give at least one");
    this._columns = columns.map(expectFilterable);
    for (const column of this._columns) {
      if (!operatorsOf(column._type).includes("contains")) {
        throw new InvalidSqlError(`Cannot look for words in ${column._label}: give plain text, or cast it`);
      }
    }
  }
}

/** What `related` gives: the filters `Children` on the rows of a subquery. */
export class Related<out Children = Filters> extends Part {
  /** @internal */
  declare readonly _types: { children: Children };
  /** @internal */
  readonly _select: Select;
  /** @internal */
  readonly _filters: FilterMap;
  /** @internal How many relations lie within one another here, this one included. */
  readonly _levels: number;

  /** @internal */
  constructor(select: unknown, filters: unknown) {
    super();
    if (!(select instanceof Select)) throw misplaced("a select of the related rows", select);
    const model = select.build();
    // The filters would apply before these clauses, so "the latest child matches" would come to mean "any child does".
    if (model.arms.length || model.distinctOn.length || isPaged(model)) {
      throw new InvalidSqlError(
        "Cannot filter a union, a distinctOn or a select with a limit as related rows: select from query.as(name)",
      );
    }
    this._select = select;
    this._filters = checkFilters(filters, ["none"]);
    if (!this._filters.size) throw new InvalidSqlError("Cannot declare related rows with no filter: give at least one");
    this._levels = 1 + Math.max(...[...this._filters.values()].map((f) => f instanceof Related ? f._levels : 0));
    if (this._levels > LIMITS.levels) {
      throw new InvalidSqlError(`Cannot nest related over ${LIMITS.levels} deep: join the tables in one select`);
    }
  }
}

/** Returns `options` if it is an object with only `known` keys, since a misspelt option would be passed over. */
export function expectOptions<Options>(owner: string, options: Options, known: readonly string[]): Options {
  if (!isPlainObject(options)) throw misplaced(`the options of ${owner}`, options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return options;
  throw new InvalidSqlError(`Cannot give ${owner} the option "${unknown}": use ${known.join(", ")}`);
}

/** Returns `given` if it is an expression that may stand in a WHERE. */
function expectFilterable(given: unknown): Expression {
  const expression = expectExpression(given);
  if (!contents(expression).some((part) => part instanceof Windowed)) return expression;
  throw new InvalidSqlError(
    `Cannot filter by ${expression._label}, which is an aggregate or a window: search a select from query.as(name)`,
  );
}

function checkOperators(expression: Expression, chosen: unknown): readonly Operator[] {
  const possible = operatorsOf(expression._type);
  if (chosen === undefined) return possible;
  if (!Array.isArray(chosen) || !chosen.length) throw misplaced("a list of at least one operator", chosen);
  for (const operator of chosen) {
    if (!possible.includes(operator)) {
      throw new InvalidSqlError(`Cannot filter ${expression._label} by "${operator}": use ${possible.join(", ")}`);
    }
  }
  return possible.filter((operator) => chosen.includes(operator));
}

/** Checks `filters` and their names, which must not be those of groups or any of `reserved`. */
export function checkFilters(filters: unknown, reserved: readonly string[]): FilterMap {
  if (!isPlainObject(filters)) throw misplaced("an object of filters", filters);
  const taken: readonly string[] = [...GROUPS, ...reserved];
  return new Map(
    Object.entries(filters).map(([name, filter]): [string, Field | Words | Related] => {
      if (taken.includes(name)) {
        throw new InvalidSqlError(`Cannot call a filter "${name}": ${taken.join(", ")} are reserved, so rename it`);
      }
      if (!isPlainName(name)) {
        throw new InvalidSqlError(`Cannot call a filter "${name}": use a letter, and then letters, digits, _ or -`);
      }
      if (filter instanceof Expression) return [name, new Field(filter, {})];
      if (filter instanceof Field || filter instanceof Words || filter instanceof Related) return [name, filter];
      throw misplaced(`a column, field(…), words(…) or related(…) as the filter "${name}"`, filter);
    }),
  );
}
