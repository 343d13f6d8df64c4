/** `job.ts dialect rows`: copies that many rows at `COPY_ADDRESS`, and prints the time and the peak memory as JSON. */
import process from "node:process";
import {
  bigint,
  boolean,
  integer,
  isLessThan,
  readCursor,
  select,
  table,
  text,
  timestamp,
  writeChunks,
} from "../../../mod.ts";
import { checkHeapLimit } from "../support/runtimes.ts";
import { connect, type Dialect } from "../support/scratch.ts";

/** What the job prints. */
export interface Outcome {
  written: number;
  ms: number;
  /** The most bytes of heap in use, garbage included, after any chunk. */
  heap: number;
  /** The most bytes that the whole process had resident. */
  resident: number;
}

const source = table("source", {
  id: integer().primaryKey(),
  name: text(),
  note: text().nullable(),
  amount: bigint(),
  active: boolean(),
  created: timestamp(),
});
const target = source.withName("target");

checkHeapLimit(128);
const [dialect, rows] = process.argv.slice(2) as [Dialect, string], address = process.env.COPY_ADDRESS!;
const reader = await connect(dialect, address), writer = await connect(dialect, address);

let heap = 0, resident = 0;
function onProgress(): void {
  const { heapUsed, rss } = process.memoryUsage();
  heap = Math.max(heap, heapUsed);
  resident = Math.max(resident, rss);
}

const start = performance.now();
const cursor = readCursor(reader.db, select(source.allColumns()).from(source).where(source.id, isLessThan(+rows)));
const written = await writeChunks(writer.db, target, cursor, { onProgress });
console.log(JSON.stringify({ written, ms: performance.now() - start, heap, resident } satisfies Outcome));
await reader.close();
await writer.close();
