import { baseStyles, errorToMessage } from '@shenas/sdk/browser';
import { html, LitElement, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { Api } from './api.ts';
import { Dashboard } from './dashboard.ts';
import { shellStyles } from './shell-styles.ts';
import { forgetToken, redeemLink, storedToken } from './sign-in.ts';

/** The page around the components. It knows none of them by name. */
export class Shell extends LitElement {
  static override styles: CSSResultGroup = [baseStyles, shellStyles];

  /** Undefined until the address has been looked at, so that "signed out" does not flash by. */
  #token: string | null | undefined;
  #dashboard: Dashboard | undefined;
  #linkProblem: string | undefined;

  protected override firstUpdated(): void {
    window.addEventListener('hashchange', () => void this.#signIn());
    window.addEventListener('storage', () => this.#useStoredToken());
    void this.#signIn();
  }

  async #signIn(): Promise<void> {
    try {
      await redeemLink();
      this.#linkProblem = undefined;
    } catch (error) {
      this.#linkProblem = errorToMessage(error);
    }
    this.#useStoredToken();
  }

  #useStoredToken(): void {
    const token = storedToken();
    this.requestUpdate();
    if (token === this.#token) return;
    this.#token = token;
    this.#dashboard?.close();
    this.#dashboard =
      token === null
        ? undefined
        : new Dashboard(new Api(token, () => this.#signOut(token)), () => this.requestUpdate());
  }

  #signOut(token: string): void {
    forgetToken(token);
    this.#useStoredToken();
  }

  protected override render(): TemplateResult {
    return html`
      <header class="row spread">
        <div class="row">
          <img src="/plugins/ui/default/icon.svg" alt="" width="28" height="28" />
          <h1>shenas</h1>
        </div>
        <p class="muted">Your data, on your own device</p>
      </header>
      ${this.#dashboard ? renderDashboard(this.#dashboard) : nothing}
      ${this.#token === null ? renderSignedOut(this.#linkProblem) : nothing}
    `;
  }
}

function renderDashboard({ notice, problem, components }: Dashboard): TemplateResult {
  return html`
    ${notice ? html`<p class="banner" role="note">${notice}</p>` : nothing}
    ${problem ? html`<p class="banner" role="alert">${problem} This page keeps trying.</p>` : nothing}
    <main>
      ${repeat(
        components,
        ({ name }) => name,
        (component) =>
          'element' in component
            ? component.element
            : html`<p class="card problem" role="alert">${component.problem}</p>`,
      )}
    </main>
  `;
}

function renderSignedOut(linkProblem: string | undefined): TemplateResult {
  return html`
    <main>
      <section class="card signed-out">
        <h2>This browser is not signed in</h2>
        ${linkProblem ? html`<p class="problem" role="alert">${linkProblem}</p>` : nothing}
        <p>
          Run <code>shenasctl open</code> in a terminal on this machine. It gives you a link that signs you
          in.
        </p>
        <p class="muted">There is no account and no password.</p>
      </section>
    </main>
  `;
}
