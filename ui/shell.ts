import { baseStyles, errorToMessage, pageEvents } from '@shenas/sdk/browser';
import { html, LitElement, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { Api } from './api.ts';
import { renderBanners, renderReloadWaiting } from './banners.ts';
import type { Component } from './components.ts';
import { Dashboard } from './dashboard.ts';
import { componentsToPages, homePage, pageInAddress, type Page } from './pages.ts';
import { shellStyles } from './shell-styles.ts';
import { forgetToken, redeemLink, storedToken } from './sign-in.ts';

/** The page around the components. It knows none of them by name. */
export class Shell extends LitElement {
  static override styles: CSSResultGroup = [baseStyles, shellStyles];

  /** Undefined until the address has been looked at, so that "signed out" does not flash by. */
  #token: string | null | undefined;
  #dashboard: Dashboard | undefined;
  #linkProblem: string | undefined;
  #isReloadWaiting = false;
  #pageName = pageInAddress();
  /** A page starts when it is first opened, and is then only hidden, so that an import on it goes on. */
  readonly #opened = new Set([this.#pageName]);
  readonly #scrollByPage = new Map<string, number>();

  protected override firstUpdated(): void {
    history.scrollRestoration = 'manual';
    window.addEventListener('hashchange', () => {
      void this.#signIn();
      void this.#turnTo(pageInAddress());
    });
    // Files are dropped on the home page, where the outcome must be seen. A component can stop the event first.
    window.addEventListener('dragenter', ({ dataTransfer }) => {
      if (dataTransfer?.types.includes('Files') && this.#pageName !== homePage) location.hash = '#/';
    });
    window.addEventListener(pageEvents.reloadWaiting, () => {
      this.#isReloadWaiting = true;
      this.requestUpdate();
    });
    window.addEventListener('storage', () => this.#useStoredToken());
    void this.#signIn();
  }

  async #turnTo(name: string): Promise<void> {
    if (name === this.#pageName) return;
    this.#scrollByPage.set(this.#pageName, window.scrollY);
    this.#pageName = name;
    this.#opened.add(name);
    this.requestUpdate();
    await this.updateComplete;
    // As after loading a page: a screen reader names it, and Tab goes on from its top.
    this.renderRoot.querySelector<HTMLElement>('main:not([hidden])')?.focus({ preventScroll: true });
    window.scrollTo(0, this.#scrollByPage.get(name) ?? 0);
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

  get #pages(): Page[] {
    const components = this.#dashboard?.components;
    return components ? componentsToPages(components) : [];
  }

  protected override updated(): void {
    const page = this.#pages.find(({ name }) => name === this.#pageName);
    document.title = page && page.name !== homePage ? `${page.title} · shenas` : 'shenas';
  }

  protected override render(): TemplateResult {
    const pages = this.#pages;
    const opened = pages.filter(({ name }) => this.#opened.has(name));
    const isUnknown = pages.length > 0 && !pages.some(({ name }) => name === this.#pageName);
    return html`
      <header class="row spread">
        <div class="row">
          <img src="/plugins/ui/default/icon.svg" alt="" width="28" height="28" />
          <h1>shenas</h1>
        </div>
        ${pages.length > 1 ? renderLinks(pages, this.#pageName) : html`<p class="muted">Your data, on your own device</p>`}
      </header>
      ${this.#isReloadWaiting ? renderReloadWaiting() : nothing}
      ${this.#dashboard ? renderBanners(this.#dashboard) : nothing}
      ${repeat(
        opened,
        ({ name }) => name,
        (page) => renderPage(page, page.name === this.#pageName),
      )}
      ${isUnknown ? renderUnknownPage() : nothing}
      ${this.#token === null ? renderSignedOut(this.#linkProblem) : nothing}
    `;
  }
}

function renderLinks(pages: Page[], current: string): TemplateResult {
  return html`<nav class="row" aria-label="Pages">
    ${pages.map(({ name, title, href }) => html`<a href=${href} aria-current=${name === current ? 'page' : nothing}>${title}</a>`)}
  </nav>`;
}

function renderPage({ title, components }: Page, isCurrent: boolean): TemplateResult {
  return html`<main aria-label=${title} tabindex="-1" ?hidden=${!isCurrent}>
    ${repeat(components, ({ name }) => name, renderComponent)}
  </main>`;
}

function renderComponent(component: Component): HTMLElement | TemplateResult {
  return 'element' in component
    ? component.element
    : html`<p class="card problem" role="alert">${component.problem}</p>`;
}

function renderUnknownPage(): TemplateResult {
  return html`
    <main tabindex="-1">
      <section class="card message">
        <h2>There is no such page</h2>
        <p>Its component may have been removed. <a href="#/">Go to the home page</a>.</p>
      </section>
    </main>
  `;
}

function renderSignedOut(linkProblem: string | undefined): TemplateResult {
  return html`
    <main>
      <section class="card message">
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
