export * from "./frequency_response.ts";
export * from "./transfer_function.ts";
export * from "./transfer_sampler.ts";
export * from "./unwrapped_phases.ts";
