import { init, type ECharts } from 'echarts/core';
import { baseOption, type View } from './shared.js';

/** A chart that is laid out anew for each width, so that its labels always have room. */
export class Figure {
  readonly chart: ECharts;
  private view!: (width: number) => View;

  constructor(readonly element: HTMLElement) {
    // Twice the pixels keeps charts sharp in print.
    this.chart = init(element, null, { devicePixelRatio: Math.max(devicePixelRatio, 2) });
  }

  draw(view: (width: number) => View): void {
    this.view = view;
    this.redraw();
    new ResizeObserver(() => {
      const width = this.element.clientWidth;
      if (width > 0 && width !== this.chart.getWidth()) requestAnimationFrame(() => this.redraw());
    }).observe(this.element);
  }

  redraw(): void {
    this.element.style.height = `${this.paint(this.chart, this.element.clientWidth)}px`;
  }

  /** The chart as it stands, in vectors, and wide enough for a page. */
  toSvg(): SVGSVGElement {
    const [holder, width] = [document.createElement('div'), Math.max(this.chart.getWidth(), 560)];
    const copy = init(holder, null, { renderer: 'svg', width, height: 1 });
    this.paint(copy, width, { dataZoom: [] });
    copy.getZr().flush();
    const svg = holder.querySelector('svg')!.cloneNode(true) as SVGSVGElement;
    copy.dispose();
    return svg;
  }

  private paint(chart: ECharts, width: number, changes = {}): number {
    const { option, height } = this.view(width);
    const base = baseOption();
    chart.clear();
    chart.resize({ width, height });
    chart.setOption({ ...base, ...option, grid: { ...base.grid, ...option.grid }, ...changes });
    return height;
  }
}
