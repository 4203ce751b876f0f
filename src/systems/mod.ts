// What the package's other folders may use. Users get the names in public.ts.
export * from "./affine/mod.ts";
export * from "./analysis/mod.ts";
export * from "./models/mod.ts";
export * from "./response/mod.ts";
export * from "./simulation/mod.ts";
export * from "./spectrum/mod.ts";
export * from "./dissipative/mod.ts";
export * from "./delay/mod.ts";
export * from "./parametric/mod.ts";
export * from "./nonlinear/mod.ts";
export * from "./online/mod.ts";
