// What the package's other folders may use. Users get the names in public.ts.
export * from "./krylov/mod.ts";
export * from "./linear/mod.ts";
export * from "./second_order/mod.ts";
export { REDUCTION_METHODS } from "./methods.ts";
export type { ReduceOptions } from "./options.ts";
export * from "./reduce.ts";
export type { Projected } from "./projected.ts";
export * from "./greedy.ts";
export * from "./automatic/plot_frequencies.ts";
export * from "./data_driven/mod.ts";
export * from "./nonlinear/mod.ts";
export * from "./parametric/mod.ts";
export { checkedRequestOptions } from "./options.ts";
