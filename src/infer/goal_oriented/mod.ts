export * from "./goal_oriented_inference.ts";
export * from "./predictor.ts";
