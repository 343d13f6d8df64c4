import type { Parameters } from "../core/parameters.ts";
import { Plan } from "../core/plan.ts";
import type { Settings } from "../core/settings.ts";
import type { Output, Writer } from "../core/writer.ts";
import { type Strategy, writerFor } from "./strategy.ts";

/** The values of one run of a statement. */
export interface BoundValues {
  /** The values, in placeholder order. */
  readonly values: unknown[];
  /** The same values by name: `p1`, `row.key` or `records[0].key`. */
  readonly parameters: Record<string, unknown>;
}

/** A statement, ready for any driver. */
export interface Rendered extends BoundValues {
  /** The text, with a placeholder for each value. */
  readonly sql: string;
}

/** A whole statement, or a fragment that is one. */
export interface Renderable {
  /** @internal */
  readonly settings?: Settings | undefined;
  /** @internal Its text as the outermost statement. */
  _writeOutermost(w: Writer): string;
}

/** Writes `statement`, and again for as long as that changes the plan of its names. */
export function writeStatement(
  statement: Renderable,
  strategy: Strategy,
  purpose: "render" | "run",
): { sql: string; output: Output } {
  const plan = new Plan();
  while (true) {
    const w = writerFor(strategy, statement.settings, purpose, plan);
    const sql = statement._writeOutermost(w);
    if (!plan.needsAnotherPass()) return { sql, output: w.output };
  }
}

/** From how many values on they are named only if `parameters` is read, since naming costs more than rendering. */
const MANY_VALUES = 16;

const FIRST_NAMES = /* @__PURE__ */ Array.from({ length: MANY_VALUES }, (_, i) => "p" + i);

function byName({ values, names }: Parameters): Record<string, unknown> {
  const parameters: Record<string, unknown> = {};
  for (let i = 0, position = 0; i < values.length; i++) {
    const name = names?.[i] ?? FIRST_NAMES[++position] ?? "p" + position;
    parameters[name] = values[i];
  }
  return parameters;
}

const NAME_THEM = /* @__PURE__ */ Symbol();

// All results share one getter. V8 would keep a getter of their own, and all that it holds, until a full collection.
const WHEN_READ: PropertyDescriptor = {
  enumerable: true,
  get(this: { [NAME_THEM]: () => unknown }): unknown {
    return this[NAME_THEM]();
  },
};

/** Gives the text of `statement`, and the values to bind. */
export function renderStatement(statement: Renderable, strategy: Strategy): Rendered {
  const { sql, output: { parameters } } = writeStatement(statement, strategy, "render");
  const { values } = parameters;
  if (values.length < MANY_VALUES) return { sql, values, parameters: byName(parameters) };
  let named: unknown;
  const value = (): unknown => named ??= byName(parameters);
  return Object.defineProperties({ sql, values }, { parameters: WHEN_READ, [NAME_THEM]: { value } }) as Rendered;
}
