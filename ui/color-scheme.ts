import { pageEvents, preference, preferencesChanged } from '@shenas/sdk/browser';

const queryByRule = new WeakMap<CSSMediaRule, string>();

/** Lets the person choose light or dark with any theme, by answering the theme's own media queries for it. */
export function followColorScheme(): void {
  apply();
  // Before the charts hear of it and read their colours.
  window.addEventListener(pageEvents.themeChanged, apply, { capture: true });
  window.addEventListener(preferencesChanged, () => window.dispatchEvent(new Event(pageEvents.themeChanged)));
}

function apply(): void {
  const scheme = preference('scheme');
  document.documentElement.style.colorScheme = scheme === 'auto' ? '' : scheme;
  for (const rule of [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules])) {
    if (!(rule instanceof CSSMediaRule)) continue;
    const query = queryByRule.get(rule) ?? rule.media.mediaText;
    queryByRule.set(rule, query);
    rule.media.mediaText = query.replaceAll(/\(prefers-color-scheme: (\w+)\)/g, (asked, wanted) => {
      if (scheme === 'auto') return asked;
      return wanted === scheme ? '(width >= 0)' : '(width < 0)';
    });
  }
}
