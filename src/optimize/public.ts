/**
 * Local and global optimizers, with one type of problem and one type of result.
 *
 * @module
 */
export type { Journal, JournalEntry } from "./evaluation/journal.ts";
export type * from "./options.ts";
export type * from "./problem.ts";
export type * from "./result.ts";
export * from "./derivative_free/minimize_direct.ts";
export * from "./derivative_free/minimize_nelder_mead.ts";
