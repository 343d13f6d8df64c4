import type { Expression } from "../../core/expression.ts";
import { bitCountOf } from "../../core/kinds/bits.ts";
import { checkDepth } from "../../core/limits.ts";
import { isText } from "../../core/value_type.ts";
import { withVariable } from "../../dialects/mysql/statement_variables.ts";
import { sql } from "../../expressions/fragment.ts";
import { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { SelectModel } from "../../statements/select/model.ts";
import type { PagingRules } from "./rules.ts";

/** The bytes to allow a character in a sort key. A collation takes up to four, or two for each letter that it spells. */
const SORT_BYTES = 8;

/** The errors for a value that cannot be compared with its key: by character set, by type, or as no valid time. */
const UNFIT_VALUE = [1267, 1270, 1271, 1525, 3854, 3988, 4078];

/** Whether `key` may be a fraction that the select computes. Until it is stored, it sorts rounded but compares in full. */
function isComputedFraction(key: Expression): boolean {
  const stored = key instanceof SqlColumn && !(key._definition.owner as Relation | undefined)?.local;
  const { kind } = key._type;
  return kind === "real" ? !stored : (kind === "decimal" || kind === "any") && key._computed;
}

/**
 * Whether `model`, or a select that it reads, groups by a column whose name another key or output shares. MariaDB moves
 * an outer condition into such a select's HAVING, and there looks the column up by its bare name.
 */
function groupsBySharedName(model: SelectModel, depth = 0): boolean {
  checkDepth(depth);
  const nameOf = (each: Expression): string => (each.alias ?? each.name).toLowerCase();
  const isShared = (key: Expression): boolean =>
    [...model.groupBy, ...model._outputs()].some((other) =>
      !other._is(key) && nameOf(other) === key.name.toLowerCase()
    );
  return model.groupBy.some(isShared) ||
    [...model.arms, ...model.from].some(({ select }) => select && groupsBySharedName(select, depth + 1));
}

/** MySQL and MariaDB. */
export const MYSQL_PAGING: PagingRules = {
  nullIsLargest: false,
  seeksBy: "or",
  lacksNullsOrder: true,

  sortLength: {
    current: () => sql`@@max_sort_length div ${sql.raw(`${SORT_BYTES}`)}`,
    raise(text, characters) {
      const assignment = `max_sort_length = ${characters * SORT_BYTES}`;
      // The hint is for Oracle MySQL 8, and the variable for MariaDB. Each server takes the other's for a comment.
      return withVariable(text.replace(/^select /, `select /*+ set_var(${assignment}) */ `), assignment);
    },
  },

  selectKey(key) {
    const isStoredAsText = key._type.kind === "boolean" && key._type.storedAs?.some((form) => typeof form === "string");
    const kind = isStoredAsText ? "text" : key._type.kind, text = sql`concat(${key})`;
    if (kind === "real") return [sql`(${key}) + 0e0`];
    if (kind === "integer" || kind === "boolean" || kind === "blob" && bitCountOf(key._type)) {
      return [sql`(${key}) + 0`];
    }
    if (!(key instanceof SqlColumn) || kind !== "text" && kind !== "any") return [text];
    // An enum sorts by position but compares with text as text. Only an enum differs from its own text as a number.
    // Unlike `+ 0`, these functions also take a uuid.
    const differs = sql`coercibility(${key}) = 2 and format(${key}, 0) <> format(${text}, 0)`;
    return [sql`if(${differs}, inet_aton(inet_ntoa(${key})), null)`, text];
  },
  // Given a plain `is null`, MariaDB reads the nulls from the first one. An `or` that adds no row makes it seek.
  preferIndex: (test, key, isNull) => isNull ? sql`${test} or (${key}) > null`._criterion() : test,
  mustStoreRows: (model, keys) => keys.some(isComputedFraction) || groupsBySharedName(model),

  couldGive(cell) {
    if (typeof cell === "number") return Number.isFinite(cell);
    if (typeof cell === "bigint") return cell >= -(2n ** 63n) && cell < 2n ** 64n;
    return typeof cell !== "string" || isText(cell);
  },
  refusedValue: ({ errno }) => UNFIT_VALUE.includes(errno as number),
};
