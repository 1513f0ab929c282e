/**
 * Runs in the browser, at the end of every ui's page, and keeps it on the theme and the ui that are in use.
 * Its own address holds the revisions that the page was served with; `/live.json` has those of now.
 * It polls, since a second stream of events would take another of a browser's six connections to a host.
 * The events that it sends and hears are described in lib/sdk/browser/reload.ts.
 */
const pollMs = 1_000;
const shown = Object.fromEntries(new URL(import.meta.url).searchParams);
const typedInto = new Set();
let isReloadAsked = false;

window.addEventListener('shenas-reload', () => (isReloadAsked = true));
window.addEventListener('input', (event) => typedInto.add(event.composedPath()[0]), { capture: true });
if (shown.unsigned) markUnsigned(shown.unsigned);
setTimeout(follow, pollMs);

/** A ui in development has replaced the shell that would say so. */
function markUnsigned(name) {
  const note = document.createElement('p');
  note.role = 'note';
  note.textContent = `Unsigned code is installed for development: the ui ${name}.`;
  note.style.cssText =
    'position: fixed; inset: auto 0 0; margin: 0; padding: 0.25em 1em; background: #ffe45c; color: #000';
  document.body.append(note);
}

async function follow() {
  const current = document.hidden ? null : await readRevisions();
  if (current && current.theme !== shown.theme) swapTheme(current.theme);
  if (current && (isReloadAsked || current.ui !== shown.ui)) {
    if (wouldLoseWork()) window.dispatchEvent(new Event('shenas-reload-waiting'));
    else location.reload();
  }
  setTimeout(follow, pollMs);
}

/** Null while shenas does not answer: a reload would then end on the browser's error page. */
function readRevisions() {
  return fetch('/live.json')
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
}

/** The old sheet stays until the new one has come, so that the page is never bare. */
function swapTheme(revision) {
  shown.theme = revision;
  const links = document.querySelectorAll('link[rel="stylesheet"][href^="/theme.css"]');
  const last = [...links].at(-1);
  if (!last) return;
  const next = Object.assign(last.cloneNode(), { href: `/theme.css?revision=${revision}` });
  next.addEventListener('load', () => {
    for (const link of links) link.remove();
    window.dispatchEvent(new Event('shenas-theme-changed'));
  });
  last.after(next);
}

function wouldLoseWork() {
  for (const field of typedInto) if (!field.isConnected) typedInto.delete(field);
  // Whatever would warn of leaving the page, as an upload does, is asked too.
  const isHeld = (name) => !window.dispatchEvent(new Event(name, { cancelable: true }));
  return [...typedInto].some(holdsTypedText) || ['shenas-before-reload', 'beforeunload'].some(isHeld);
}

function holdsTypedText(field) {
  if (field.isContentEditable) return field.textContent !== '';
  if (!field.matches(':read-write') || field.matches('[type="search"], [role="search"] *')) return false;
  return field.value !== field.defaultValue;
}
