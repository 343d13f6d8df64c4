import type { Person } from "../support/people.ts";

/** A search form, in which any field may be left out. */
export interface Form {
  name: string | undefined;
  minAge: number | undefined;
  maxAge: number | undefined;
  cities: string[] | undefined;
  email: string | undefined;
}

/** The input of each statement. */
export interface Inputs {
  lookUp: number;
  search: Form;
  report: { status: string; minCount: number };
  update: Person;
  insert: Person[];
  isIn: number[];
}

/** A library's own result: the text, and the values under whatever name it gives them. */
export interface Built {
  readonly sql: string;
  readonly values?: readonly unknown[];
  readonly parameters?: unknown;
  readonly params?: readonly unknown[];
  readonly bindings?: readonly unknown[];
}

/** One way to build each statement from nothing and render it for PostgreSQL. */
export type Contender = {
  [Name in keyof Inputs]: (input: Inputs[Name]) => Built;
};
