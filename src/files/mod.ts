// The entry point's names, and those that only the command line uses.
export * from "./public.ts";
export { gatherSource } from "./sources.ts";
export { checkModelPath } from "./write_model.ts";
export { checkOutputPath } from "./destination.ts";
export { writeAtomically } from "./write_atomically.ts";
export { readBytes } from "./read_matrices.ts";
