import { html, render, type LitElement, type TemplateResult } from 'lit';
import { holdReload } from './reload.ts';

export interface Confirmation {
  question: TemplateResult | string;
  consequence: TemplateResult | string;
  /** The label of the button that goes ahead. */
  action: string;
  /** The look of that button. */
  tone?: 'danger' | 'primary';
}

/** Asks in a modal dialog that starts on Cancel, so that a second press of Enter does no harm. */
export function confirm(
  owner: LitElement,
  { question, consequence, action, tone = 'danger' }: Confirmation,
): Promise<boolean> {
  const dialog = document.createElement('dialog');
  dialog.className = 'card';
  dialog.setAttribute('aria-labelledby', 'question');
  dialog.setAttribute('aria-describedby', 'consequence');
  render(
    html`<div class="stack">
      <h2 id="question">${question}</h2>
      <div id="consequence" class="stack">${consequence}</div>
      <div class="row end">
        <button autofocus @click=${() => dialog.close()}>Cancel</button>
        <button class=${tone} @click=${() => dialog.close('yes')}>${action}</button>
      </div>
    </div>`,
    dialog,
  );
  owner.renderRoot.append(dialog);
  dialog.showModal();
  // The back button hides this page, and a hidden modal dialog would still block the next.
  const asking = new AbortController();
  window.addEventListener('hashchange', () => dialog.close(), { signal: asking.signal });
  holdReload(() => dialog.isConnected, asking.signal);
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      asking.abort();
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}
