export type { CouplingSurrogateKind } from "./coupling_surrogate.ts";
export type { InterfaceBasis } from "./interface_basis.ts";
export { iterateSubsystems } from "./iterate_subsystems.ts";
export type { SubsystemIteration, SubsystemIterationOptions } from "./iterate_subsystems.ts";
export * from "./reweight_subsystems.ts";
export * from "./sample_subsystems.ts";
export type { DecomposedSystem, Subsystem, SubsystemAnswer, SubsystemInterface } from "./system.ts";
export type { WeightedOutput } from "./weighted_output.ts";
