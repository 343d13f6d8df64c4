import type { Convertible, Expression, SortKey } from "../../core/expression.ts";
import type { Subquery } from "../../core/query.ts";
import type { SelectItem } from "../items.ts";
import type { Paging } from "../ordering.ts";
import type { Restriction } from "../restrictions.ts";
import type { Source } from "../sources/source.ts";

/** How an arm joins the result of those before it. */
export type SetOperator = "union" | "union all" | "intersect" | "except";

/** One select of a union, intersection or difference. */
export interface Arm<Select> {
  /** How it joins those before it. The first has none. */
  readonly operator: SetOperator | undefined;
  /** The select. */
  readonly select: Select;
}

/** The row locks that a select can take, as standard SQL spells them. */
export type Lock = "for update" | "for no key update" | "for share" | "for key share";

/** A select's model, as the files that write its clauses see it. `SelectModel` says what each member is. */
export interface SelectClauses extends Subquery, Paging, Convertible {
  readonly distinct: boolean;
  readonly distinctOn: readonly Expression[];
  readonly items: readonly SelectItem[];
  readonly from: readonly Source[];
  readonly where: readonly Restriction[];
  readonly groupBy: readonly Expression[];
  readonly having: readonly Restriction[];
  readonly arms: readonly Arm<SelectClauses>[];
  readonly orderBy: readonly SortKey[];
  readonly lock: Lock | undefined;
  readonly lockOf: readonly Source[];
  readonly wait: "skip locked" | "nowait" | undefined;
  _hasTail(): boolean;
}
