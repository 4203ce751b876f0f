// What the package's other folders may use. Users get the names in public.ts.
export * from "./dense/mod.ts";
export * from "./equations/mod.ts";
export type * from "./factorization.ts";
export * from "./functions/mod.ts";
export * from "./iterative/mod.ts";
export * from "./krylov/mod.ts";
export * from "./matrix/mod.ts";
export * from "./pod/mod.ts";
export * from "./qz/mod.ts";
export * from "./schur/mod.ts";
export * from "./sparse/mod.ts";
export * from "./tensor/mod.ts";
