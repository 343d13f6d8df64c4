/** Sorts a form's entries into a tree, checking each against the declaration and the limits as it is read. */
import type { Declaration } from "./declaration.ts";
import { isBlank, isEmptyList } from "./entries.ts";
import { Fault } from "./faults.ts";
import { Field, type FilterMap, Related } from "./filters.ts";
import { counter, LIMITS, pastLimit, tooDeep } from "./limits.ts";
import { type Control, CONTROLS, GROUPS, isPosition } from "./names.ts";
import { type Operand, readOperand } from "./operands.ts";
import { type Operator, takesList } from "./operators.ts";
import { WholeDay } from "./times.ts";
import { textOf } from "./values.ts";

/** What must all hold of one row: the whole form, a group, or what a relation asks of a child. Any of it may be empty. */
export class Conditions {
  /** The values given to each field, by operator. */
  readonly fields = new Map<string, Map<Operator, Operand[]>>();
  readonly words = new Map<string, string[]>();
  /** For each relation, what some child must meet. */
  readonly some = new Map<string, Conditions>();
  /** For each relation, what no child may meet. */
  readonly none = new Map<string, Conditions>();
  // These are maps rather than arrays, so that a large number costs no more than a small one.
  readonly anyOf = new Map<number, Conditions>();
  readonly allOf = new Map<number, Conditions>();
  not: Conditions | undefined;
}

/** The conditions that an entry is being added to, and what it may name there. */
interface Place {
  readonly conditions: Conditions;
  readonly filters: FilterMap;
  readonly level: number;
}

const REPEATED = "Give it only once";

function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

function within(place: Place, conditions: Conditions, filters = place.filters): Place {
  if (place.level === LIMITS.levels) throw tooDeep();
  return { conditions, filters, level: place.level + 1 };
}

function expectNoOperator(rest: readonly string[]): void {
  if (!rest.every(isPosition)) throw new Fault("Cannot take an operator: give the name alone");
}

function operatorNamed(field: Field, named: readonly string[]): Operator {
  const operator = field._operators.find((each) => each === named[0]);
  if (operator && named.length === 1) return operator;
  throw new Fault(`Cannot use an unknown operator: use ${field._operators.join(", ")}`);
}

/** One form, as far as it has been read. */
export class Form {
  readonly conditions: Conditions = new Conditions();
  /** The text of `sort`, `size`, `page` and `after`, where they are given. */
  readonly controls: Map<Control, string> = new Map();
  readonly #declaration: Declaration;
  readonly #countConditions = counter(LIMITS.conditions, "conditions");
  readonly #countListItems = counter(LIMITS.listItems, "list items");

  constructor(declaration: Declaration) {
    this.#declaration = declaration;
  }

  /** Adds one entry, or throws its `Fault`. */
  add(parts: readonly string[], value: unknown): void {
    const { filters, ignored } = this.#declaration;
    if (ignored.some((name) => name.every((part, at) => part === parts[at]))) return;
    const control = CONTROLS.find((name) => name === parts[0]);
    if (control) this.#addControl(control, parts.slice(1), value);
    else this.#addTo({ conditions: this.conditions, filters, level: 0 }, parts, value);
  }

  #addControl(name: Control, rest: readonly string[], value: unknown): void {
    expectNoOperator(rest);
    if (isBlank(value)) return;
    // A cursor holds a row's sort keys, so it may be longer than anything that a person types.
    const text = name === "after" && typeof value === "string" ? value : textOf(value, name);
    if (this.controls.has(name)) throw new Fault(REPEATED);
    this.controls.set(name, text);
  }

  #addTo(place: Place, [name, ...rest]: readonly string[], value: unknown): void {
    const { conditions, filters, level } = place;
    if (name === undefined) {
      if (isBlank(value)) return;
      throw new Fault(`Name a filter within it: use ${[...filters.keys()].join(", ")}`);
    }
    if (name === "not") return this.#addTo(within(place, conditions.not ??= new Conditions()), rest, value);
    if (name === "anyOf" || name === "allOf") return this.#addToGroup(place, name, rest, value);
    const filter = filters.get(name);
    if (!filter) {
      if (level > 0 && isPosition(name)) throw new Fault("Give one set of filters and not a list, or use anyOf");
      const names = [...filters.keys(), ...GROUPS, ...level ? [] : CONTROLS];
      throw new Fault(`Cannot read an unknown parameter: use ${names.join(", ")}`);
    }
    if (filter instanceof Field) return this.#addToField(conditions, name, filter, rest, value);
    if (!(filter instanceof Related)) return this.#addWords(conditions, name, rest, value);
    const none = rest[0] === "none";
    const child = getOrAdd(none ? conditions.none : conditions.some, name, () => new Conditions());
    this.#addTo(within(place, child, filter._filters), none ? rest.slice(1) : rest, value);
  }

  #addToGroup(place: Place, name: "anyOf" | "allOf", [number, ...rest]: readonly string[], value: unknown): void {
    if (number === undefined && isBlank(value)) return;
    if (!/^\d{1,15}$/.test(number ?? "")) throw new Fault(`Number each group, as in ${name}.0 and ${name}.1`);
    const member = getOrAdd(place.conditions[name], Number(number), () => new Conditions());
    this.#addTo(within(place, member), rest, value);
  }

  #addWords(conditions: Conditions, name: string, rest: readonly string[], value: unknown): void {
    expectNoOperator(rest);
    if (isBlank(value)) return;
    const words = textOf(value, name).split(/\s+/);
    if (words.length > LIMITS.wordsInField) throw pastLimit(LIMITS.wordsInField, `words in ${name}`);
    if (conditions.words.has(name)) throw new Fault(REPEATED);
    this.#countConditions(words.length);
    conditions.words.set(name, words);
  }

  #addToField(conditions: Conditions, name: string, field: Field, rest: readonly string[], value: unknown): void {
    const named = rest.filter((part) => !isPosition(part));
    const operator = named.length ? operatorNamed(field, named) : field._implied;
    const matchesNothing = isEmptyList(value) && (rest.at(-1) === "in" || rest.at(-1) === "hasAny");
    if (isBlank(value) && !matchesNothing) return;
    if (!operator) throw new Fault(`Add an operator to the name: use ${field._operators.join(", ")}`);

    const byOperator = getOrAdd(conditions.fields, name, () => new Map<Operator, Operand[]>());
    const first = !byOperator.has(operator);
    const operands = getOrAdd(byOperator, operator, () => []);
    if (first) this.#countConditions(1);
    if (matchesNothing) return;
    if (takesList(operator)) this.#countListItems(1);
    const operand = readOperand(name, field, operator, value, this.#declaration.timeZone);
    if (!first && !takesList(operator)) throw new Fault(REPEATED);
    if (addsCondition(operands, operand)) this.#countConditions(1);
    operands.push(operand);
  }
}

/** Whether a list needs one more condition for `added`. Each whole day is a range, and all other values share one. */
function addsCondition(earlier: readonly Operand[], added: Operand): boolean {
  const isDay = (operand: Operand): boolean => operand.value instanceof WholeDay;
  return earlier.length > 0 && (isDay(added) || earlier.every(isDay));
}
