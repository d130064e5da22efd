/** Defines <stagewise-chart>, which draws its `chart` attribute at whatever size the page gives it. */
import { drawColumns } from "./columns.js";
import { drawCurves } from "./curves.js";
import { drawRanges, heightOfRanges } from "./ranges.js";

/**
 * @typedef {{kind: "Columns", data: import("./columns.js").Columns}
 *   | {kind: "Curves", data: import("./curves.js").Curves}
 *   | {kind: "Ranges", data: import("./ranges.js").Ranges}} Chart
 */

class StagewiseChart extends HTMLElement {
  static observedAttributes = ["chart"];

  #sizes = new ResizeObserver(() => this.#draw());

  /** @type {Chart | undefined} */
  #chart;

  connectedCallback() {
    this.#sizes.observe(this);
  }

  disconnectedCallback() {
    this.#sizes.disconnect();
  }

  attributeChangedCallback() {
    this.#chart = /** @type {Chart} */ (JSON.parse(this.getAttribute("chart") ?? ""));
    this.style.minHeight = this.#chart.kind === "Ranges" ? `${heightOfRanges(this.#chart.data)}px` : "";
    // Observing anew draws once, in the next frame, so that many charts cost one layout.
    if (this.isConnected) {
      this.#sizes.unobserve(this);
      this.#sizes.observe(this);
    }
  }

  #draw() {
    const chart = this.#chart;
    const { clientWidth: width, clientHeight: height } = this;
    if (!chart || width === 0) return;
    const canvas = { svg: d3.create("svg").attr("width", width).attr("height", height), width, height };
    if (chart.kind === "Columns") drawColumns(canvas, chart.data);
    else if (chart.kind === "Curves") drawCurves(canvas, chart.data);
    else drawRanges(canvas, chart.data);
    this.replaceChildren(...canvas.svg.nodes());
  }
}

customElements.define("stagewise-chart", StagewiseChart);
