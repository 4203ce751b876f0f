// The finite-element kit that every generated model is built with.
export * from "./assemble.ts";
export * from "./beam_element.ts";
export * from "./mesh.ts";
export * from "./quadrature.ts";
export * from "./scalar_forms.ts";
export * from "./unknowns.ts";
export * from "./brick_element.ts";
export * from "./convection_forms.ts";
export * from "./triangles.ts";
export * from "./plane_stress.ts";
export * from "./axial_diffusion.ts";
