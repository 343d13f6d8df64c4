/**
 * What D1 and libSQL lack, and so which tests of the suite cannot hold on them. Each is skipped with its reason. Tests
 * that need transactions are not listed: on D1 the suite stops each at its first.
 */

const LACKS = [
  {
    places: ["d1", "libsql", "sqld"],
    reason: "the client has no streams, so readCursor reads a select by pages",
    titles: [
      "readCursor gives the rows that selectMany does",
    ],
  },
  {
    places: ["d1", "libsql", "sqld"],
    reason: "the client neither keeps statements nor lends a connection",
    titles: [
      "SQLite keeps a bounded number of statements, those in steady use among them",
      "a connection taken from a pool is a single connection",
      "a transaction that the driver's owner has opened is never committed by ours",
      "an upsert does not end a transaction that was opened by hand",
    ],
  },
  {
    places: ["d1", "sqld"],
    reason: "there is no pool whose size could be set, or whose connections could be killed",
    titles: [
      "an abort frees a caller that waits, and its work never runs",
      "an abort in the wait for a pool loses no connection",
      "a killed transaction's statements never reach the connection that replaces it",
      "on one connection, callers wait their turn and join no transaction",
      "waitTimeoutMs ends a wait for a transaction, and never one for a statement",
    ],
  },
  {
    places: ["d1", "sqld"],
    reason: "the database refuses temporary tables and attach",
    titles: [
      "generateTables reads SQLite's defaults, views and virtual tables",
      "generateTables reads attached SQLite databases when asked",
    ],
  },
  {
    places: ["sqld"],
    reason: "a transaction on a server needs a pinned connection",
    titles: ["a user's own Driver can be synchronous, and can wrap one of ours"],
  },
  {
    places: ["sqld"],
    reason: "the server queues writers, so a rerun that has locked first cannot be made to collide",
    titles: ["retries are bounded, and only for collisions"],
  },
  {
    places: ["sqld"],
    reason: "the server has a pool, but no row locks",
    titles: ["a lock holds against another connection"],
  },
  {
    places: ["d1", "sqld"],
    reason: "the database takes no value so large",
    titles: ["a collection of 5 MB is whole", "an array is read whole, though an item has millions of characters"],
  },
  {
    places: ["d1", "libsql", "sqld"],
    reason: "the database takes no statement so deep",
    titles: ["nested selects go twenty deep"],
  },
  {
    places: ["d1"],
    reason: "D1 takes 100 values in a statement",
    titles: ["the largest forms within the limits run"],
  },
  {
    places: ["sqld"],
    reason: "the server cannot parse an order inside an aggregate",
    titles: [
      "stringAgg joins in order, with any separator",
      "arrayAgg gives each kind of value exactly, and skips nulls",
    ],
  },
  {
    places: ["d1"],
    reason: "D1 has no transactions",
    titles: ["a database's options are checked, and its settings reach every statement"],
  },
  {
    places: ["d1"],
    reason: "a binding cannot be closed",
    titles: ["a database that was closed is a QueryError of kind connection"],
  },
];

/** Gives, for the drivers of `place`, a function that says why a test cannot hold on them, if it cannot. */
export function skipsOf(place) {
  const lacks = LACKS.filter(({ places }) => places.includes(place));
  return (title) => lacks.find(({ titles }) => titles.includes(title))?.reason;
}
