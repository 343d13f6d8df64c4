import type { Dialect } from "../core/dialect.ts";
import { flat } from "../core/placeholders.ts";
import type { Scope } from "../core/scope.ts";

/** A column's text in one dialect, kept so that the next statement need not quote and join it again. */
export interface ColumnText {
  readonly dialect: Dialect;
  /** Its name alone. */
  readonly name: string;
  qualifier: string;
  /** Its name after {@link qualifier}. */
  text: string;
  /** The phrases that hold that text, by slot. Each stands alone at 0, and at `n` with the `n`th placeholder after it. */
  phrases: string[][];
  /** The scope in which that is the qualifier. */
  scope: Scope | null;
}

/** How many of a statement's first placeholders are kept joined to a phrase. */
export const KEPT_PLACEHOLDERS = 8;

/** Starts the text of a column whose quoted name is `name`. */
export function columnText(dialect: Dialect, name: string): ColumnText {
  return { dialect, name, qualifier: "", text: name, phrases: [], scope: null };
}

/** Says that the column takes `qualifier` in `scope`, and gives its text there. */
export function qualify(kept: ColumnText, scope: Scope | undefined, qualifier: string): string {
  if (kept.qualifier !== qualifier) {
    kept.qualifier = qualifier;
    kept.text = qualifier ? flat(qualifier + "." + kept.name) : kept.name;
    kept.phrases = [];
  }
  kept.scope = scope ?? null;
  return kept.text;
}
