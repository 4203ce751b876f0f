export * from "./matrix_exponential.ts";
export * from "./matrix_logarithm.ts";
export * from "./matrix_square_root.ts";
export * from "./gauss_legendre.ts";
