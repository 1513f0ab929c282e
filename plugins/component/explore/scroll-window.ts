/** Which rows of a long table are in sight. Browsers cap an element's height, so the scroll bar is scaled to fit. */

export const rowPx = 30;
const tallestPx = 8_000_000;

export interface ScrollWindow {
  /** The height that the scroll bar stands for. */
  barPx: number;
  /** Pixels of rows for one pixel of scrolling: 1 unless the rows are too many. */
  scale: number;
  /** The distance from the first row's top at which the last row is in sight. */
  lastOffset: number;
}

export function scrollWindow(rowCount: number, viewPx: number): ScrollWindow {
  const barPx = Math.min(rowCount * rowPx, tallestPx);
  const lastOffset = Math.max(0, rowCount * rowPx - viewPx);
  return { barPx, lastOffset, scale: lastOffset > 0 ? lastOffset / (barPx - viewPx) : 1 };
}

/** The nearest offset at which all of `row` is in sight. */
export function offsetShowing(row: number, offset: number, viewPx: number): number {
  return Math.min(row * rowPx, Math.max(offset, (row + 1) * rowPx - viewPx));
}
