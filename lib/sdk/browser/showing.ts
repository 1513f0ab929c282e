/** Tells when the element's page is opened or left: the shell hides a page, and does not remove it. */
export function watchShowing(
  element: HTMLElement,
  listener: (isShown: boolean) => void,
  signal: AbortSignal,
): void {
  let wasShown = false;
  const observer = new ResizeObserver(() => {
    const isShown = element.offsetWidth > 0;
    if (isShown !== wasShown) listener(isShown);
    wasShown = isShown;
  });
  observer.observe(element);
  signal.addEventListener('abort', () => observer.disconnect());
}
