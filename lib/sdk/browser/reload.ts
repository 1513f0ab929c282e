/** Events on `window`, by which a page speaks with `/live.js`, the script that the gateway adds to every ui. */
export const pageEvents = {
  /** From the page: reload as soon as nothing would be lost. */
  reload: 'shenas-reload',
  /** To the page: cancel it to put the reload off. It is sent again until nobody does. */
  beforeReload: 'shenas-before-reload',
  /** To the page: a reload is due, and has been put off. */
  reloadWaiting: 'shenas-reload-waiting',
  /** To the page: another theme is in effect, so whatever has copied its colours is out of date. */
  themeChanged: 'shenas-theme-changed',
} as const;

/** Puts off the reload that an updated plugin needs, while `isBusy` says so. Typed text does that by itself. */
export function holdReload(isBusy: () => boolean, signal: AbortSignal): void {
  window.addEventListener(
    pageEvents.beforeReload,
    (event) => {
      if (isBusy()) event.preventDefault();
    },
    { signal },
  );
}
