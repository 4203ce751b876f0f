/**
 * Plots as SVG, and pages of them that work offline.
 *
 * @module
 */
export type * from "./plot.ts";
export type { PortNames } from "./plots/channels.ts";
export { bodePlots, type ResponseCurve, singularValuePlot } from "./plots/frequency.ts";
export * from "./plots/history.ts";
export * from "./plots/posterior.ts";
export * from "./plots/spectra.ts";
export * from "./plots/time.ts";
export * from "./reduction_report.ts";
export * from "./render_page.ts";
export * from "./render_svg.ts";
