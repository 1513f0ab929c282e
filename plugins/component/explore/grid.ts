import { baseStyles, valueToText, type QueryResult } from '@shenas/sdk/browser';
import {
  html,
  LitElement,
  nothing,
  type CSSResultGroup,
  type PropertyDeclarations,
  type TemplateResult,
} from 'lit';
import { gridStyles } from './grid-styles.ts';
import { offsetShowing, rowPx, scrollWindow, type ScrollWindow } from './scroll-window.ts';

const drawnRows = 16;
const widestChars = 44;

/** A result of any length. Only the rows in sight are read and drawn. */
class ResultGrid extends LitElement {
  static override properties: PropertyDeclarations = { result: {} };
  static override styles: CSSResultGroup = [baseStyles, gridStyles];

  declare result: QueryResult;
  #widths = '';
  /** Pixels of rows above the first in sight. It is finer than the scroll bar, which only follows it. */
  #offset = 0;
  #ownScrollTop = 0;
  #active: { row: number; column: number } | undefined;

  protected override willUpdate(changed: Map<string, unknown>): void {
    if (!changed.has('result')) return;
    this.#widths = columnWidths(this.result);
    this.#offset = Math.min(this.#offset, this.#window.lastOffset);
    if (this.#active && this.#active.row >= this.result.rowCount) this.#active = undefined;
  }

  get #scroller(): HTMLElement | null {
    return this.renderRoot.querySelector('[role="grid"]');
  }

  get #viewPx(): number {
    return (this.#scroller?.clientHeight ?? 0) - rowPx;
  }

  get #window(): ScrollWindow {
    return scrollWindow(this.result.rowCount, this.#viewPx);
  }

  #followBar({ currentTarget }: Event): void {
    const { scrollTop } = currentTarget as HTMLElement;
    if (scrollTop === this.#ownScrollTop) return;
    this.#ownScrollTop = scrollTop;
    this.#offset = Math.max(0, Math.min(scrollTop * this.#window.scale, this.#window.lastOffset));
    this.requestUpdate();
  }

  #moveTo(offset: number): void {
    const [scroller, { scale, lastOffset }] = [this.#scroller, this.#window];
    if (!scroller) return;
    this.#offset = Math.max(0, Math.min(offset, lastOffset));
    scroller.scrollTop = this.#offset / scale;
    this.#ownScrollTop = scroller.scrollTop;
    this.requestUpdate();
  }

  /** On a scaled bar, one notch of the wheel would jump over rows. */
  #onWheel(event: WheelEvent): void {
    if (this.#window.scale === 1 || event.ctrlKey || event.shiftKey) return;
    const before = this.#offset;
    this.#moveTo(before + event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : rowPx));
    if (this.#offset === before) return;
    event.preventDefault();
    this.#scroller?.scrollBy(event.deltaX, 0);
  }

  #onKey(event: KeyboardEvent): void {
    const page = Math.floor(this.#viewPx / rowPx);
    const isFar = event.ctrlKey || event.metaKey;
    const moves: Record<string, [number, number]> = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: isFar ? [-Infinity, 0] : [0, -Infinity],
      End: isFar ? [Infinity, 0] : [0, Infinity],
    };
    const move = moves[event.key];
    if (!move || event.altKey) return;
    event.preventDefault();
    const first = Math.ceil(this.#offset / rowPx);
    const from = this.#active ?? { row: event.key === 'ArrowDown' ? first - 1 : first, column: 0 };
    void this.#activate(from.row + move[0], from.column + move[1]);
  }

  async #activate(row: number, column: number): Promise<void> {
    const within = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));
    this.#active = {
      row: within(row, this.result.rowCount),
      column: within(column, this.result.columns.length),
    };
    this.#moveTo(offsetShowing(this.#active.row, this.#offset, this.#viewPx));
    await this.updateComplete;
    const [scroller, cell] = [
      this.#scroller,
      this.renderRoot.querySelector<HTMLElement>('[aria-selected="true"]'),
    ];
    if (!scroller || !cell) return;
    const [box, frame] = [cell.getBoundingClientRect(), scroller.getBoundingClientRect()];
    scroller.scrollLeft += Math.min(
      box.left - frame.left,
      Math.max(0, box.right - frame.left - scroller.clientWidth),
    );
  }

  protected override render(): TemplateResult {
    const { columns, rowCount, valueAt } = this.result;
    const first = Math.floor(this.#offset / rowPx);
    const rows = Array.from({ length: Math.min(drawnRows, rowCount - first) }, (_, index) => first + index);
    const active = this.#active;
    return html`
      <div
        role="grid"
        tabindex="0"
        aria-label="Rows"
        aria-readonly="true"
        aria-rowcount=${rowCount + 1}
        aria-activedescendant=${active && rows.includes(active.row) ? `cell-${active.row}-${active.column}` : nothing}
        @scroll=${this.#followBar}
        @wheel=${this.#onWheel}
        @keydown=${this.#onKey}
      >
        <div class="bar" .style=${`height: ${this.#window.barPx + rowPx}px; --columns: ${this.#widths}`}>
          <div class="window">
            <div role="row" class="head" aria-rowindex="1">
              <div role="columnheader" class="place">#</div>
              ${columns.map(({ name, kind }) => html`<div role="columnheader" class=${kind} title=${name}>${name}</div>`)}
            </div>
            <div role="rowgroup" .style=${`translate: 0 ${first * rowPx - this.#offset}px`}>
              ${rows.map((row) => this.#renderRow(row))}
            </div>
          </div>
        </div>
      </div>
      ${active ? html`<p class="whole" tabindex="0"><b>${columns[active.column]?.name}</b> ${valueToText(valueAt(active.row, active.column))}</p>` : nothing}
    `;
  }

  #renderRow(row: number): TemplateResult {
    const cells = this.result.columns.map(({ kind }, column) => {
      const value = this.result.valueAt(row, column);
      const text = valueToText(value)
        .slice(0, 4 * widestChars)
        .replaceAll(/\r?\n|\r/g, '↵');
      return html`<div
        role="gridcell"
        id="cell-${row}-${column}"
        class=${value === null ? `${kind} null` : kind}
        aria-selected=${this.#active?.row === row && this.#active.column === column}
        @click=${() => this.#activate(row, column)}
        .textContent=${text}
      ></div>`;
    });
    return html`<div role="row" aria-rowindex=${row + 2}>
      <div role="rowheader" class="place">${row + 1}</div>
      ${cells}
    </div>`;
  }
}

/** From rows spread over the whole result, so that columns keep their width while it scrolls. */
function columnWidths({ columns, rowCount, valueAt }: QueryResult): string {
  const count = Math.min(rowCount, 300);
  const sample = Array.from({ length: count }, (_, index) =>
    Math.round((index * (rowCount - 1)) / (count - 1 || 1)),
  );
  const widths = columns.map(({ name }, column) => {
    const longest = Math.max(name.length, ...sample.map((row) => valueToText(valueAt(row, column)).length));
    return Math.min(longest + 1, widestChars);
  });
  return [String(rowCount).length, ...widths].map((chars) => `${chars + 2.5}ch`).join(' ');
}

customElements.define('shenas-result-grid', ResultGrid);
