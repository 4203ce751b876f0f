export * from "./create_stepper.ts";
export type { UnitResponseOptions } from "./each_input.ts";
export * from "./impulse_response.ts";
export * from "./simulate.ts";
export * from "./step_response.ts";
export type * from "./types.ts";
export * from "./sample_input.ts";
export type { Stepper } from "./stepper.ts";
