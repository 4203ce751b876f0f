export * from "./sparse_tensor.ts";
