import * as types from "../core/value_type.ts";
import { SqlColumn } from "./column.ts";

function make<T>(type: types.ValueType, jdbcType: string, name: string | undefined): SqlColumn<T> {
  return new SqlColumn<T>(name, jdbcType)._retype(type);
}

/** A column of whole numbers. Each must be a safe integer, going in and coming out. */
export function integer(name?: string): SqlColumn<number> {
  return make(types.INTEGER, "INTEGER", name);
}

/** A column of whole numbers of any size. */
export function bigint(name?: string): SqlColumn<bigint> {
  return make(types.BIGINT, "BIGINT", name);
}

/** A column of finite floating-point numbers. */
export function real(name?: string): SqlColumn<number> {
  return make(types.REAL, "DOUBLE", name);
}

/** A column of exact numbers, which travel as strings such as `"19.99"`. */
export function decimal(name?: string): SqlColumn<string> {
  return make(types.DECIMAL, "DECIMAL", name);
}

/** A column of text, uuids or enum labels. `T` narrows it to a union, on your word. */
export function text<T extends string = string>(name?: string): SqlColumn<NoInfer<T>> {
  return make(types.TEXT, "VARCHAR", name);
}

/** A column of `true` and `false`, also where the database stores 1 and 0. */
export function boolean(name?: string): SqlColumn<boolean> {
  return make(types.BOOLEAN, "BOOLEAN", name);
}

/** A column of days, which travel as `"YYYY-MM-DD"` so that no time zone can shift them. */
export function date(name?: string): SqlColumn<string> {
  return make(types.DATE, "DATE", name);
}

/** A column of instants. One without a time zone holds UTC. */
export function timestamp(name?: string): SqlColumn<Date> {
  return make(types.TIMESTAMP, "TIMESTAMP", name);
}

/** A column of JSON, encoded exactly once. `T` is its shape, on your word. */
export function json<T = unknown>(name?: string): SqlColumn<NoInfer<T>> {
  return make(types.JSON_VALUE, "OTHER", name);
}

/** A column of bytes. */
export function blob(name?: string): SqlColumn<Uint8Array> {
  return make(types.BLOB, "BLOB", name);
}

/** A column of any other type. Its values go to and come from the driver as they are, and are `T` on your word. */
export function column<T = unknown>(name?: string, jdbcType?: string): SqlColumn<NoInfer<T>> {
  return new SqlColumn<T>(name, jdbcType);
}
