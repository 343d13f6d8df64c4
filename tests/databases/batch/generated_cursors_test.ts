import { assertEquals } from "@std/assert";
import * as q from "../../../mod.ts";
import { generate } from "../generation/support.ts";
import { databaseSuite } from "../support/suite.ts";
import { makeEvents, samplesOf } from "./generated_samples.ts";

const { onEachDatabase } = databaseSuite();

/** The cursor after the first row of each sample, as version 0.1.0 gave it for the table that it generated. */
const STORED = {
  postgres: {
    code: "117vp2cgh7taWyIwMDAwMDAwMC0wMDAwLTEwMDAtODAwMC0wMDAwMDAwMDAwMDEiLCIxIl0",
    grade: "10ofh2c81bskWyJsb3ciLCIxIl0",
    padded: "11cvilxr2l4bWyJhIiwiMSJd",
    at: "120rd72fwsc2WyIyMDI0LTAzLTAxIDEwOjAwOjAxLjEyNSIsIjEiXQ",
    instant: "121ttlz7b942WyIyMDI0LTAzLTAxIDEwOjAwOjAxLjAwMDAwMSswMCIsIjEiXQ",
    host: "11mtu3tlmmazWyI5LjAuMC4xLzMyIiwiMSJd",
    sizes: "10mb2gnkllxtWyJ7OX0iLCIxIl0",
    filtered: "10o5qvklv0zqWyIxIl0",
  },
  mysql: {
    code: "11e4xu4fkkddWyIwMDAwMDAwMC0wMDAwLTEwMDAtODAwMC0wMDAwMDAwMDAwMDEiLDFd",
    grade: "11nqobyvzrulWzEsMV0",
    at: "127mxrzhdh29WyIyMDI0LTAzLTAxIDEwOjAwOjAxLjEyNSIsMV0",
    done: "11bw5bwavvftWzAsMV0",
    clock: "11yrjanbelroWyIwOTowMDowMCIsMV0",
    filtered: "110qgk7l2cc5WzFd",
  },
  sqlite: {
    at: "10zk4l32a84wWyIyMDI0LTAzLTAxVDEwOjAwOjAxLjEyNVoiLDFd",
    instant: "11k9noixzc5pWyIyMDI0LTAzLTAxIDEwOjAwOjAxLjAwMDAwMSIsMV0",
    epoch: "12ax7v0lnclpWzE3MDkyODcyMDAwMDAsMV0",
    zoned: "106nhpbjzn1pWyIyMDI0LTAzLTAxIDEyOjAwOjAxKzAyOjAwIiwxXQ",
    done: "12cyjmhnt148WyJmIiwxXQ",
    filtered: "118wra8res71WzFd",
  },
};

onEachDatabase("a stored cursor opens after its table is generated again", async (context) => {
  const { db, dialect } = context;
  await makeEvents(context);
  const samples = samplesOf(q, (await generate(db)).tables.event, dialect);
  for (const [name, after] of Object.entries(STORED[dialect])) {
    const { rows } = await q.pageAfter(db, samples[name], { size: 9, after });
    assertEquals(rows.map((row) => row.id), [2, 3, 4], name);
  }
});
