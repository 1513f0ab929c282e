import { html, render, type LitElement, type TemplateResult } from 'lit';

export interface Confirmation {
  question: TemplateResult | string;
  consequence: string;
  /** The label of the button that goes ahead. */
  action: string;
}

/** Asks in a modal dialog that starts on Cancel, so that a second press of Enter does no harm. */
export function confirm(
  owner: LitElement,
  { question, consequence, action }: Confirmation,
): Promise<boolean> {
  const dialog = document.createElement('dialog');
  dialog.className = 'card';
  dialog.setAttribute('aria-labelledby', 'question');
  dialog.setAttribute('aria-describedby', 'consequence');
  render(
    html`<div class="stack">
      <h2 id="question">${question}</h2>
      <p id="consequence">${consequence}</p>
      <div class="row end">
        <button autofocus @click=${() => dialog.close()}>Cancel</button>
        <button class="danger" @click=${() => dialog.close('yes')}>${action}</button>
      </div>
    </div>`,
    dialog,
  );
  owner.renderRoot.append(dialog);
  dialog.showModal();
  // The back button hides this page, and a hidden modal dialog would still block the next.
  const leave = (): void => dialog.close();
  window.addEventListener('hashchange', leave);
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      window.removeEventListener('hashchange', leave);
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}
