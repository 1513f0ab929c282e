import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  ScatterController,
  Tooltip,
  type ChartConfiguration,
} from 'chart.js';
import { html, nothing, type ElementPart, type TemplateResult } from 'lit';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import { pageEvents } from '../browser/reload.ts';

/** A theme variable's colour, such as `--color-chart-1`. */
export type Theme = (variable: string) => string;
export type Drawing = (theme: Theme) => ChartConfiguration<'bar' | 'line' | 'scatter'>;

const nearPx = 400;

/** A Chart.js chart in the theme's colours. `label` says what it shows to those who cannot see it. */
export function renderPlot(label: string, drawing: Drawing): TemplateResult {
  return html`<div class="plot"><canvas role="img" aria-label=${label} ${draw(drawing)}></canvas></div>`;
}

/** A canvas cannot use CSS variables, so a change of theme needs a new drawing. */
class Draw extends AsyncDirective {
  #canvas: HTMLCanvasElement | undefined;
  #drawing: Drawing | undefined;
  #chart: Chart<'bar' | 'line' | 'scatter'> | undefined;
  #listening: AbortController | undefined;
  #isDrawn = false;

  render(_drawing: Drawing): typeof nothing {
    return nothing;
  }

  override update({ element }: ElementPart, [drawing]: [Drawing]): typeof nothing {
    this.#canvas = element as HTMLCanvasElement;
    this.#drawing = drawing;
    if (this.isConnected) this.reconnected();
    return nothing;
  }

  protected override reconnected(): void {
    // The canvas is not in the page, and has no styles, until the render is over.
    queueMicrotask(this.#redraw);
    if (this.#listening) return;
    const { signal } = (this.#listening = new AbortController());
    window.addEventListener(pageEvents.themeChanged, this.#redraw, { signal });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', this.#redraw, { signal });
    const sight = new IntersectionObserver(this.#drawIfNear, { rootMargin: `${nearPx / 2}px` });
    if (this.#canvas) sight.observe(this.#canvas);
    signal.addEventListener('abort', () => sight.disconnect());
  }

  protected override disconnected(): void {
    this.#listening?.abort();
    this.#chart?.destroy();
    this.#listening = this.#chart = undefined;
  }

  readonly #redraw = (): void => {
    this.#isDrawn = false;
    this.#drawIfNear();
  };

  /** A page may have dozens of charts, of which a few are in sight. */
  readonly #drawIfNear = (): void => {
    if (this.#isDrawn || !this.isConnected || !this.#canvas || !this.#drawing) return;
    const { top, bottom, width } = this.#canvas.getBoundingClientRect();
    if (width === 0 || top > innerHeight + nearPx || bottom < -nearPx) return;
    this.#isDrawn = true;
    const style = getComputedStyle(this.#canvas);
    const theme: Theme = (variable) => style.getPropertyValue(variable).trim() || 'gray';
    setDefaults(theme, style.fontFamily);
    const configuration = this.#drawing(theme);
    const { config } = this.#chart ?? {};
    if (this.#chart && config && 'type' in config && config.type === configuration.type) {
      Object.assign(this.#chart, { data: configuration.data, options: configuration.options });
      this.#chart.update();
    } else {
      this.#chart?.destroy();
      this.#chart = new Chart(this.#canvas, configuration);
    }
  };
}

const draw = directive(Draw);

function setDefaults(theme: Theme, family: string): void {
  Chart.register(BarController, BarElement, LineController, LineElement, PointElement, ScatterController);
  Chart.register(CategoryScale, LinearScale, Filler, Legend, Tooltip);
  const { defaults } = Chart;
  Object.assign(defaults, {
    animation: false,
    maintainAspectRatio: false,
    color: theme('--color-muted'),
    borderColor: theme('--color-border'),
  });
  Object.assign(defaults.font, { family, size: 11 });
  defaults.plugins.legend.display = false;
  Object.assign(defaults.plugins.tooltip, {
    displayColors: false,
    padding: 10,
    backgroundColor: theme('--color-text'),
    titleColor: theme('--color-surface'),
    bodyColor: theme('--color-surface'),
    bodyFont: { size: 13 },
  });
}
