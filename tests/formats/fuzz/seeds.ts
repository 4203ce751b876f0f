// Small valid files of every format that we parse, for the fuzzer to damage.
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { packZip } from "../../../src/formats/archive/deflate.ts";
import { zipEntries } from "../../../src/formats/archive/zip_entries.ts";
import { DEFAULT_LIMITS, Source } from "../../../src/formats/base/mod.ts";
import { serializeMatrices, serializeModel } from "../../../src/formats/mod.ts";
import { matBuilder, matV4 } from "../mat_builder.ts";
import { affine, firstOrder, secondOrder } from "../models.ts";
import { encode } from "../support.ts";
import { EXPORT_SEEDS } from "./export_seeds.ts";

export interface Seed {
  name: string;
  bytes: Uint8Array;
  /** Packs the damaged bytes, so that the damage gets past a checksum. */
  wrap?: (bytes: Uint8Array) => Uint8Array;
}

const fixture = (name: string) =>
  Deno.readFileSync(new URL(`../../fixtures/${name}`, import.meta.url));
const market = (text: string) => encode(`%%MatrixMarket matrix ${text}\n`);
const symmetric = market("coordinate real symmetric\n% note\n3 3 3\n1 1 2.5\n3 1 -1e-3\n2 2 4D0");

/** A seed for each array of a .npz file. */
function arraySeeds(name: string): Seed[] {
  const files = zipEntries(new Source(name, fixture(name), DEFAULT_LIMITS))
    .map(({ path, open }) => [path, open().bytes] as const);
  return files.map(([path, bytes]) => ({
    name: `${name}/${path}`,
    bytes,
    wrap: (damaged) => packZip([...files, [path, damaged]]),
  }));
}

export const SEEDS: Seed[] = [
  ...EXPORT_SEEDS,
  { name: "symmetric.mtx", bytes: symmetric },
  { name: "skew.mtx", bytes: market("array complex skew-symmetric\n3 3\n1 2\n3,5 4\n5 6") },
  { name: "utf16.mtx", bytes: Buffer.from(`\ufeff${Buffer.from(symmetric)}`, "utf16le") },
  { name: "little.mat", bytes: matBuilder(true).everything() },
  { name: "big.mat", bytes: matBuilder(false).everything() },
  { name: "compressed.mat", bytes: serializeModel(secondOrder, "mat") },
  {
    name: "v4.mat",
    bytes: Buffer.concat([
      matV4("A", 2, 2, [1, 2, 2, 2, -1, 0]),
      matV4("B", 0, 2, [1, 2]),
      matV4("t", 1, 1, [65]),
    ]),
  },
  { name: "first.json", bytes: serializeModel(firstOrder) },
  { name: "second.json", bytes: serializeModel(secondOrder) },
  { name: "affine.json", bytes: serializeModel(affine) },
  { name: "parametric.json", bytes: fixture("version_1/parametric_second_order.json") },
  { name: "certified.json", bytes: fixture("version_1/parametric_certified.json") },
  { name: "model.npz", bytes: serializeModel(secondOrder, "npz") },
  {
    name: "K.mtx.gz",
    bytes: Buffer.concat([gzipSync(symmetric.subarray(0, 50)), gzipSync(symmetric.subarray(50))]),
  },
  {
    name: "model.zip",
    bytes: packZip([["K.mtx", symmetric], [
      "M.npz",
      serializeMatrices({ M: secondOrder.K }, "npz"),
    ]]),
  },
  ...["bsr", "coo", "csr", "dia", "dense"].flatMap((layout) => arraySeeds(`numpy/${layout}.npz`)),
];
