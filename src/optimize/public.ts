/**
 * Local and global optimizers, with one type of problem and one type of result.
 *
 * @module
 */
export type { Journal, JournalEntry } from "./evaluation/journal.ts";
export type * from "./options.ts";
export type * from "./problem.ts";
export type * from "./result.ts";
export type { DerivativeFreeOptions } from "./derivative_free/minimize_derivative_free.ts";
export { minimizeDerivativeFree } from "./derivative_free/minimize_derivative_free.ts";
export type { DirectOptions, GlobalProblem } from "./derivative_free/minimize_direct.ts";
export { minimizeDirect } from "./derivative_free/minimize_direct.ts";
export { minimizeNelderMead } from "./derivative_free/minimize_nelder_mead.ts";
export type { NelderMeadOptions } from "./derivative_free/minimize_nelder_mead.ts";
export * from "./derivatives/check_gradient.ts";
export * from "./derivatives/diagnose_noise.ts";
export { finiteDifferenceGradient } from "./derivatives/finite_differences.ts";
export { finiteDifferenceJacobian } from "./derivatives/finite_differences.ts";
export type { FiniteDifferenceOptions, ProbeOptions } from "./derivatives/finite_differences.ts";
export { type LbfgsOptions, minimizeLbfgs } from "./gradient_based/minimize_lbfgs.ts";
export { minimizeSqp } from "./gradient_based/minimize_sqp.ts";
export type { OptimizationMethod } from "./methods.ts";
export * from "./minimize.ts";
export * from "./quadratic/solve_quadratic_program.ts";
export { minimizeLevenbergMarquardt } from "./gradient_based/minimize_levenberg_marquardt.ts";
export { minimizeNewtonCg } from "./gradient_based/minimize_newton_cg.ts";
export type { Bounds } from "../core/mod.ts";
