// What a user does first, then a worker pool, a report, and a load of every entry point named.
import { deepStrictEqual, match, throws } from "node:assert";
import process from "node:process";
import { frequencyResponse, InputError, reduce } from "@abridge/mor";
import { readModel, writeModel } from "@abridge/mor/files";
import { parseOnlineModel } from "@abridge/mor/online";
import { workerPool } from "@abridge/mor/parallel";
import { reductionReport, renderPage } from "@abridge/mor/report";
import { errorAt, reduceInMemory, rod, TOLERANCE } from "./rod.js";
import { square } from "./square.js";

await writeModel("rod.mat", rod());
const full = await readModel("rod.mat"), result = await reduce(full, { tolerance: TOLERANCE });
await writeModel("small.npz", result.model);
const small = await readModel("small.npz"), [H] = await frequencyResponse(small, [0.01]);
const onDisk = { order: small.order, error: errorAt(0.01, H.get(0, 0).re, H.get(0, 0).im) };

const pool = await workerPool({ module: new URL("square.js", import.meta.url), concurrency: 1 });
deepStrictEqual(await pool.run(square, [7]), 49);
await pool[Symbol.asyncDispose]();

match(renderPage(await reductionReport(full, result)), /<svg/);
throws(() => parseOnlineModel("{}"), InputError);
for (const name of process.argv.slice(2)) await import(name);
console.log(JSON.stringify([onDisk, ...await reduceInMemory()]));
