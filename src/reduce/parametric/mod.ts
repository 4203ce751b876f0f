export * from "./certified_reduced_basis.ts";
