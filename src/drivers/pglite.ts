import { changeColumn, isUntyped, withMicroseconds } from "./cells.ts";
import type { Driver, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle } from "./guards.ts";

/** A PGlite database. */
export interface PgliteHandle {
  /** Runs a statement. */
  query(sql: string): Promise<unknown>;
  /** Settles when the database can be used. */
  readonly waitReady: Promise<unknown>;
}

type Codecs = Record<string, (value: never, oid?: number) => unknown>;

interface Pglite {
  readonly parsers: Codecs;
  readonly serializers: Codecs;
  isInTransaction?(): boolean;
  query(sql: string, values: readonly unknown[], options: object): Promise<
    { rows: unknown[][]; affectedRows?: number; command?: string; fields: { name: string; dataTypeID: number }[] }
  >;
}

function mapCodecs(codecs: Codecs, replace: (codec: Codecs[string]) => Codecs[string]): Codecs {
  return Object.fromEntries(Object.entries(codecs).map(([oid, codec]) => [oid, replace(codec)]));
}

/** Runs statements on PGlite. */
export function pgliteDriver(handle: PgliteHandle): Driver {
  expectHandle(handle, "describeQuery", "a PGlite database");
  const pglite = handle as unknown as Pglite;
  let options: { parsers: Codecs } | undefined;

  async function query(query: DriverQuery): Promise<DriverResult> {
    // Its codecs are complete only once it is ready.
    options ??= await handle.waitReady.then(() => ({
      rowMode: "array",
      parsers: mapCodecs(pglite.parsers, () => (text) => text),
      serializers: mapCodecs(
        pglite.serializers,
        (write) => (value) => typeof value === "string" ? value : write(value),
      ),
    }));
    expectBegin(query, pglite.isInTransaction?.());
    const values = query.values.map((value) => withMicroseconds(value));
    const { rows, affectedRows, command, fields } = await pglite.query(query.sql, values, options!);
    expectCommit(query, command);
    fields.forEach(({ dataTypeID: oid }, at) => {
      if (isUntyped(query, at) && options!.parsers[oid]) {
        changeColumn(rows, at, (text: never) => pglite.parsers[oid]!(text, oid));
      }
    });
    return { rows, columns: fields.map((field) => field.name), rowCount: affectedRows ?? 0 };
  }

  return { dialect: "postgres", exclusive: handle, connect: () => ({ query }) };
}
