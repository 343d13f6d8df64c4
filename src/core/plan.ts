import { checkDepth } from "./limits.ts";
import type { CommonTable } from "./scope.ts";

/**
 * What a render learns too late to act on: that a name which it has written hides another, or that a common table
 * expression belongs at the top. The statement is then written again, by the changed plan. Most never change it.
 */
export class Plan {
  /** Something has been decided that the text written so far does not follow. */
  changed = false;
  /** The common table expressions that have been declared, each after those that it reads. */
  declared: Set<CommonTable> | undefined;
  /** Once the outermost statement is to declare those: gives, for its writer, the ones that it can. */
  hoisted: ((w: never) => readonly CommonTable[]) | undefined;
  /** The selects in a FROM whose alias a `qualifiedWith` uses. */
  named: Set<object> | undefined;
  /** Which writing of the statement this is, from 1. */
  #pass = 1;
  #renamed: { readonly owner: object; readonly given: string | undefined; readonly pass: number }[] | undefined;

  /** Decides that `owner` goes by another name wherever it was `given` this one. */
  rename(owner: object, given: string | undefined): void {
    (this.#renamed ??= []).unshift({ owner, given, pass: this.#pass });
    this.changed = true;
  }

  /** If `owner` has been renamed, a number for its new name. It is higher each time that the last name would not do. */
  renaming(owner: object, given: string | undefined): number | undefined {
    return this.#renamed?.find((each) => each.owner === owner && each.given === given)?.pass;
  }

  /** Says whether the statement must be written again, and if so gets ready for that. */
  needsAnotherPass(): boolean {
    if (!this.changed) return false;
    checkDepth(++this.#pass);
    this.changed = false;
    return true;
  }
}
