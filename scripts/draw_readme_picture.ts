// deno run -A scripts/draw_readme_picture.ts: redraws the picture in the README.
import { reduce } from "../mod.ts";
import { galleryModel } from "../src/gallery/mod.ts";
import { reductionReport, renderSvg } from "../src/report/mod.ts";

const full = galleryModel("frame", { size: 2000 });
const reduction = await reduce(full, { tolerance: 1e-3, band: [1, 100] });
const { series, ...axes } = (await reductionReport(full, reduction)).plots[1];
const plot = {
  ...axes,
  title: "The gain of a steel frame",
  series: [
    { ...series[0], name: `full: ${full.order} degrees of freedom` },
    { ...series[1], name: `reduced: ${reduction.model.order}` },
  ],
};
await Deno.writeTextFile(
  new URL("../docs/frame.svg", import.meta.url),
  renderSvg(plot, { height: 280 }),
);
