export { OnlineModel, type OnlineResponse } from "./online_model.ts";
export type { OnlineInput, OnlineTerm } from "./terms.ts";
