/**
 * MyBatis Dynamic SQL for TypeScript: typed columns, conditions that `filter` and `map`, and strategy functions that
 * render a statement to SQL and bound values.
 *
 * Members whose names start with an underscore are internal, and may change in any release.
 *
 * @module
 */

export {
  DuplicateTableAliasError,
  DynamicSqlError,
  InvalidSqlError,
  InvalidValueError,
  type Issue,
  LimitExceededError,
  NonRenderingWhereClauseError,
  QueryError,
  type QueryErrorKind,
  ResultError,
  TransactionError,
  UnsupportedFeatureError,
} from "./src/core/errors.ts";
export type { Expression, SortKey } from "./src/core/expression.ts";
export type { TimestampForm } from "./src/core/kinds/stored_timestamps.ts";
export type { Settings } from "./src/core/settings.ts";
export type { Tag } from "./src/core/tags.ts";

export { SqlColumn, type TypeHandler } from "./src/schema/column.ts";
export {
  array,
  bigint,
  blob,
  boolean,
  column,
  date,
  decimal,
  enumeration,
  type EnumerationColumn,
  integer,
  json,
  real,
  text,
  timestamp,
  uuid,
} from "./src/schema/makers.ts";
export { table } from "./src/schema/table.ts";
export type { InsertOf, RowOf, Table, TableName, TableOf } from "./src/schema/table_types.ts";

export {
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isGreaterThanOrEqualToWhenPresent,
  isGreaterThanWhenPresent,
  isLessThan,
  isLessThanOrEqualTo,
  isLessThanOrEqualToWhenPresent,
  isLessThanWhenPresent,
  isNotEqualTo,
  isNotEqualToWhenPresent,
  isTrue,
} from "./src/conditions/comparisons.ts";
export { type Condition, isPresent, type ValueCondition } from "./src/conditions/condition.ts";
export { containing, endingWith, isNotBlank, startingWith } from "./src/conditions/helpers.ts";
export {
  isIn,
  isInCaseInsensitive,
  isInCaseInsensitiveWhenPresent,
  isInWhenPresent,
  isNotIn,
  isNotInCaseInsensitive,
  isNotInCaseInsensitiveWhenPresent,
  isNotInWhenPresent,
  type ListCondition,
} from "./src/conditions/lists.ts";
export { isDistinctFrom, isNotDistinctFrom, isNotNull, isNull, type NullCondition } from "./src/conditions/nulls.ts";
export {
  isLike,
  isLikeCaseInsensitive,
  isLikeCaseInsensitiveWhenPresent,
  isLikeWhenPresent,
  isNotLike,
  isNotLikeCaseInsensitive,
  isNotLikeCaseInsensitiveWhenPresent,
  isNotLikeWhenPresent,
} from "./src/conditions/patterns.ts";
export {
  isBetween,
  isBetweenWhenPresent,
  isNotBetween,
  isNotBetweenWhenPresent,
  type RangeCondition,
} from "./src/conditions/ranges.ts";

export { byExample } from "./src/criteria/by_example.ts";
export { allOf, and, anyOf, exists, firstOf, group, not, notExists, or } from "./src/criteria/logic.ts";
export type { Criterion, CriterionModel, Member } from "./src/criteria/predicate.ts";

export type { Aggregated } from "./src/expressions/aggregated.ts";
export { avg, count, countDistinct, max, min, sum } from "./src/expressions/aggregates.ts";
export { add, applyOperator, divide, multiply, subtract } from "./src/expressions/arithmetic.ts";
export { caseOf, caseWhen } from "./src/expressions/case.ts";
export { arrayAgg, stringAgg } from "./src/expressions/collecting.ts";
export { greatest, least, nullIf } from "./src/expressions/comparing.ts";
export type { Computed } from "./src/expressions/computed.ts";
export { cast, coalesce } from "./src/expressions/conversion.ts";
export { defineCondition } from "./src/expressions/define_condition.ts";
export { defineFunction } from "./src/expressions/define_function.ts";
export { type Fragment, sql } from "./src/expressions/fragment.ts";
export { jsonRemove, jsonSet } from "./src/expressions/json/changing.ts";
export { hasAll, hasAllWhenPresent, hasAny, hasAnyWhenPresent } from "./src/expressions/json/has_items.ts";
export { hasKey } from "./src/expressions/json/has_key.ts";
export { jsonGet, jsonValue } from "./src/expressions/json/reading.ts";
export { abs, ceil, floor, round } from "./src/expressions/rounding.ts";
export { parseSort, sortColumn } from "./src/expressions/sorting.ts";
export { concat, concatenate, length, lower, replace, substring, trim, upper } from "./src/expressions/text.ts";
export { dateAdd, dateDiff, datePart, dateTrunc, now } from "./src/expressions/time/functions.ts";
export type { TimePart, TimeUnit } from "./src/expressions/time/units.ts";
export { tuple } from "./src/expressions/tuple.ts";
export { constant, stringConstant, subQuery, value } from "./src/expressions/values.ts";
export { whether } from "./src/expressions/whether.ts";
export { denseRank, firstValue, lag, lastValue, lead, ntile, rank, rowNumber } from "./src/expressions/windows.ts";
export type { Window, Windowed } from "./src/expressions/windowed.ts";

export { countColumn, countDistinctColumn, countFrom } from "./src/statements/select/counts.ts";
export { cte, recursiveCte } from "./src/statements/sources/cte.ts";
export { lateral } from "./src/statements/sources/lateral.ts";
export { sqlTable } from "./src/statements/sources/sql_table.ts";
export { valuesTable } from "./src/statements/sources/values_table.ts";
export { type Delete, deleteFrom, type DeleteModel } from "./src/statements/change/delete.ts";
export type { Insert } from "./src/statements/insert/insert.ts";
export { insertInto } from "./src/statements/insert/insert_into.ts";
export { insert, insertBatch, insertMultiple } from "./src/statements/insert/mapped.ts";
export type { InsertModel, RenderedBatch } from "./src/statements/insert/model.ts";
export type { SelectItem } from "./src/statements/items.ts";
export { association, collection } from "./src/statements/select/nesting.ts";
export { type Select, select, selectDistinct } from "./src/statements/select/select.ts";
export type { SelectModel } from "./src/statements/select/model.ts";
export { type Update, update, type UpdateModel } from "./src/statements/change/update.ts";
export { excluded } from "./src/statements/insert/upsert.ts";

export { parseConfiguration } from "./src/strategies/configuration.ts";
export { mysqlStrategy } from "./src/dialects/mysql/syntax.ts";
export {
  jdbcStrategy,
  mybatis3Strategy,
  springBatchPagingStrategy,
  springStrategy,
} from "./src/strategies/plain_strategies.ts";
export { postgresStrategy } from "./src/dialects/postgres/syntax.ts";
export type { Rendered } from "./src/strategies/rendered.ts";
export { sqliteStrategy } from "./src/dialects/sqlite/syntax.ts";
export {
  type Parameter,
  type Strategy,
  withConfiguration,
  withParameterNames,
  withPlaceholder,
} from "./src/strategies/strategy.ts";

export { bunSqlDriver } from "./src/drivers/bun_sql.ts";
export { type D1Binding, d1Driver } from "./src/drivers/d1.ts";
export type { Driver, DriverConnection, DriverQuery, DriverResult } from "./src/drivers/driver.ts";
export { libsqlDriver } from "./src/drivers/libsql.ts";
export type { LibsqlClient } from "./src/drivers/libsql_session.ts";
export { mysql2Driver } from "./src/drivers/mysql2.ts";
export type { PrepareOptions } from "./src/drivers/named_statements.ts";
export { pgDriver } from "./src/drivers/pg.ts";
export { pgliteDriver } from "./src/drivers/pglite.ts";
export { postgresJsDriver } from "./src/drivers/postgres_js.ts";
export { sqliteDriver } from "./src/drivers/sqlite.ts";

export type { CallOptions } from "./src/sessions/abort.ts";
export { writeChunks } from "./src/batch/chunks.ts";
export { type Database, database, type DatabaseOptions } from "./src/running/database.ts";
export type { WriteResult } from "./src/running/write_result.ts";
export type { QueryEvent } from "./src/sessions/setup.ts";
export { allRows, allRowsOrderedBy, type Mapper, mapper } from "./src/running/mapper.ts";
export { pageAfter, pageAt, readPages } from "./src/batch/paging.ts";
export { readCursor } from "./src/batch/streaming.ts";
export type { TransactionOptions } from "./src/sessions/transaction.ts";

export { defineSearch, field, related, type Search, type SearchInput, words } from "./src/search/define_search.ts";
export type { SearchRequest } from "./src/search/request.ts";
export { search, type SearchResult } from "./src/search/search.ts";

export { type GenerateOptions, generateTables } from "./src/generation/generate_tables.ts";
