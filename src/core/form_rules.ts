/**
 * The code that applies a kind's {@link SqlForm} to comparisons and to the columns of a select. The kinds that need it
 * carry it, so a program that has only integers and text does not bundle it.
 *
 * @module
 */

import { addParameter, bind, bindChecked, checkValue } from "./binding.ts";
import { comparedForm, conversion, conversionToStore, formOf, wrap } from "./conversion.ts";
import { ASCENDING, type Convertible, Expression, type FormRules, formRulesOf } from "./expression.ts";
import type { ComparisonOperator, SqlForm, Use, ValueType, Wrapper } from "./kinds/kind.ts";
import { Part } from "./part.ts";
import { writeSides } from "./sides.ts";
import type { Writer } from "./writer.ts";

/** Binds a checked value as what the form's key is compared with. */
export function bindKey(w: Writer, subject: Expression, { key, keyOf }: SqlForm, value: unknown, use: Use): string {
  if (!keyOf || value === null) return wrap(key, () => bindChecked(w, subject, value, use));
  if (value instanceof Date) w.output.needsFreshPlan = true;
  return addParameter(w, subject, keyOf(value as never));
}

function compare(w: Writer, subject: Expression, operator: ComparisonOperator, operand: unknown): string {
  if (operand instanceof Part) return writeSides(w, subject, operator, operand);
  const form = comparedForm(w, subject);
  if (!form.compare && !form.key) return `${subject._operand(w)} ${operator} ${bind(w, subject, operand, "compared")}`;

  const value = checkValue(subject, operand), special = value !== null && form.compare?.(operator, value as never);
  if (special) return special(() => subject._operand(w), (each) => addParameter(w, subject, each));
  return `${wrap(form.key, () => subject._operand(w))} ${operator} ${bindKey(w, subject, form, value, "compared")}`;
}

/** A column of a select, in another stored form. It goes by the name that it had. */
class Converted extends Expression {
  override readonly _type: ValueType;
  override readonly alias: string;
  override readonly order = ASCENDING;
  readonly name: string;
  readonly _rowKey: string;
  readonly _label: string;
  readonly _column: Expression | undefined;
  readonly _nullable: boolean;
  readonly _computed = true;
  readonly _write: (w: Writer) => string;

  constructor(output: Expression, type: ValueType, write: (w: Writer) => string) {
    super();
    this._type = type;
    this.alias = output.alias ?? output.name;
    this.name = output.name;
    this._rowKey = output._rowKey;
    this._label = output._label;
    this._column = output._column;
    this._nullable = output._nullable;
    this._write = write;
  }

  _is(other: unknown): boolean {
    return other instanceof Converted && other._write === this._write;
  }
}

function convert(w: Writer, output: Expression, type: ValueType, toStore: boolean): Expression {
  const wrapperFor = (given: Expression): Wrapper | undefined =>
    toStore ? conversionToStore(w, given, type) : conversion(w, given._type, type) ?? formOf(w, type).result;
  if (!wrapperFor(output)) return output;
  // A plain value is bound in the wanted form. The rows of a select pass through no conversion of the user's.
  const source = output._takenAs?.(output._with("_type", { ...type, toDatabase: undefined, convert: undefined })) ??
    output;
  return new Converted(output, type, (w) => wrap(wrapperFor(source), () => source._operand(w)));
}

function convertColumns(w: Writer, select: Convertible, types: readonly ValueType[], toStore: boolean): Convertible {
  const outputs = select._outputs();
  const items = outputs.map((output, at) => formRulesOf(output) ? convert(w, output, types[at]!, toStore) : output);
  if (items.every((item, at) => item === outputs[at])) return select;
  const arms = select.arms.map((arm) => ({ ...arm, select: convertColumns(w, arm.select, types, toStore) }));
  // A union or a distinct select can be sorted only by what it selects.
  const orderBy = select.orderBy.map((key) => {
    const item = (arms.length || select.distinct) && items[outputs.findIndex((output) => output._is(key))];
    return item ? item._with("order", key.order) : key;
  });
  return select._with({ items, arms, orderBy });
}

/** What a kind gives as its `formRules`. */
export const FORM_RULES: FormRules = { compare, convertColumns };
