/**
 * Evaluates saved models in a page or an edge function: a small bundle, with no WebAssembly.
 *
 * @module
 */
export { parseOnlineModel } from "./json/parse_online_model.ts";
export type { OnlineModel, OnlineResponse, Stepper } from "../systems/mod.ts";
