import type { ModalDampingOptions, ParameterValues, RayleighDamping } from "../../systems/mod.ts";
import type { ParseOptions } from "../parse_matrices.ts";
import type { Role } from "./roles.ts";

/** A point of a model, given by its equation or by its node and degree of freedom. */
export interface PortDescription {
  /** The equation, counted from 1. */
  readonly equation?: number;
  /** The node. It needs a map of equations: see docs/formats.md. */
  readonly node?: number;
  /** The degree of freedom at the node: 1 to 6, or a label such as `UY` or `ROTZ`. */
  readonly dof?: number | string;
  /** For an output of a second-order model, whether it is the velocity. Default: false. */
  readonly velocity?: boolean;
  /** The port's name. Default: its short form. */
  readonly name?: string;
}

/** An input or output: an equation number, or `[NAME=]NODE:DOF[:velocity]`, or in full. */
export type Port = number | string | PortDescription;

/** How to make a model of a file's matrices. */
export interface ModelOptions extends ParseOptions {
  /** The variable that plays each part, where its name does not tell: `{ A: "Afull" }`. */
  readonly variables?: { readonly [R in Role]?: string };
  /** The struct that holds the model, where a file has several. */
  readonly struct?: string;
  /** Unit loads, which replace B. */
  readonly inputs?: readonly Port[];
  /** Sensors, which replace C and Cv. */
  readonly outputs?: readonly Port[];
  /** Damping in place of the file's, as `withRayleighDamping` takes it. */
  readonly rayleigh?: RayleighDamping;
  /** Damping in place of the file's, as `withModalDamping` takes it. */
  readonly modalDamping?: ModalDampingOptions;
}

/** How to read a model that may be parametric. */
export interface AnyModelOptions extends ModelOptions {
  /** Refuses a model that is not parametric or, if false, one that is. That settles the type. */
  readonly parametric?: boolean;
  /** Picks the ordinary model at one point of a parametric one. */
  readonly at?: ParameterValues;
  /** Asks for a quadratic-bilinear model and refuses any other. Without it, such a one is refused. */
  readonly nonlinear?: boolean;
}

/** Options with which the result is an ordinary model. */
export type OrdinaryRequest = { readonly parametric: false } | { readonly at: ParameterValues };
