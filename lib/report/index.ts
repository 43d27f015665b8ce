export { casesToDraw } from "./choice.ts";
export { type ReportInput, renderReport } from "./page.ts";
export { type Sketch, sketchRoute } from "./sketch.ts";
