// The entry point's names, and those that only the package's other folders use.
export * from "./public.ts";
export * from "./select_kernel_points.ts";
