/**
 * Models and matrices on the file system, in Deno, Node and Bun.
 *
 * @module
 */
export { readMatrices } from "./read_matrices.ts";
export { readModel, type ReadModelOptions } from "./read_model.ts";
export { writeMatrices } from "./write_matrices.ts";
export type { ModelSource } from "./sources.ts";
export { writeModel } from "./write_model.ts";
export { type JournalOptions, openJournal } from "./open_journal.ts";
