/**
 * Generated models of any size, for trials, tests and benchmarks.
 *
 * @module
 */
export * from "./beam_model.ts";
export * from "./chain_model.ts";
export * from "./circuits/circuit_model.ts";
export * from "./circuits/clock_tree_model.ts";
export * from "./circuits/line_model.ts";
export type * from "./circuits/types.ts";
export * from "./frame_model.ts";
export * from "./gallery_model.ts";
export * from "./heat_model.ts";
export * from "./delayed_fom_model.ts";
export * from "./coupled_chain_model.ts";
export * from "./sphere_model.ts";
export * from "./solid_model.ts";
export * from "./airfoil/supersonic_airfoil.ts";
export * from "./nonlinear/burgers_model.ts";
export * from "./nonlinear/chafee_infante_model.ts";
export * from "./nonlinear/diode_ladder_model.ts";
export * from "./nonlinear/fitzhugh_nagumo_model.ts";
export type { UnitIntervalOptions } from "./nonlinear/unit_interval.ts";
export * from "./wing/lifting_line.ts";
export type { Planform, WingOptions, WingSection, WingStrip } from "./wing/planform.ts";
export * from "./wing/vortex_lattice.ts";
export type { WingTheory } from "./wing/wing_theory.ts";
export type { ChannelOptions } from "./transport/channel.ts";
export * from "./transport/contaminant_transport.ts";
export * from "./transport/step_wind.ts";
export * from "./barnes_problem.ts";
export * from "./hook/crane_hook.ts";
export * from "./thermal_fin_model.ts";
export * from "./duct/euler_duct.ts";
export * from "./synthetic_parametric_model.ts";
export * from "./sellar_problem.ts";
export * from "./speed_reducer_problem.ts";
export * from "./wing/aerostructural_wing.ts";
export * from "./horn/horn_model.ts";
export * from "./dumbbell_system.ts";
export * from "./nonlinear/reactor_models.ts";
export * from "./two_phase/two_phase_flow.ts";
export * from "./reservoir/reservoir_transport.ts";
export type { Network, NetworkOptions } from "./networks/connectivity.ts";
export * from "./networks/hemodynamic_network.ts";
export * from "./networks/random_network.ts";
