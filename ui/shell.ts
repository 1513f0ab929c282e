import {
  baseStyles,
  currentAddress,
  errorToMessage,
  goTo,
  homePage,
  linkTo,
  pageEvents,
  sectionStyles,
} from '@shenas/sdk/browser';
import { html, LitElement, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderBanners, renderReloadWaiting } from './banners.ts';
import { followColorScheme } from './color-scheme.ts';
import type { Component } from './components.ts';
import { finishWipe } from './copy-choice.ts';
import { renderBrowserSettings, renderLinks } from './menu.ts';
import { renderSignedOut, renderUnknownPage } from './messages.ts';
import { componentsToPages, dropPage, type Page } from './pages.ts';
import { Session } from './session.ts';
import { shellStyles } from './shell-styles.ts';
import { redeemOwnAddress, redeemPastedLink, storedToken } from './sign-in.ts';

/** The page around the components. It knows none of them by name. */
export class Shell extends LitElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles, shellStyles];

  /** Undefined until the address has been looked at, so that "signed out" does not flash by. */
  #session: Session | null | undefined;
  #linkProblem: string | undefined;
  #isReloadWaiting = false;
  #isMenuOpen = false;
  #pageName = currentAddress().page;
  readonly #scrollByPage = new Map<string, number>();

  protected override firstUpdated(): void {
    history.scrollRestoration = 'manual';
    followColorScheme();
    window.addEventListener('hashchange', () => {
      void this.#signIn(redeemOwnAddress);
      void this.#turnTo(currentAddress().page);
    });
    // A component that takes files itself can stop the event first.
    window.addEventListener('dragenter', ({ dataTransfer }) => {
      const takesFiles = this.#pages.some(({ name }) => name === dropPage);
      if (takesFiles && dataTransfer?.types.includes('Files') && this.#pageName !== dropPage)
        goTo(linkTo(dropPage));
    });
    window.addEventListener(pageEvents.reloadWaiting, () => {
      this.#isReloadWaiting = true;
      this.requestUpdate();
    });
    window.addEventListener('storage', () => {
      this.#useStoredToken();
      this.#session?.connection.followChoice();
    });
    void this.#signIn(redeemOwnAddress);
  }

  async #turnTo(name: string): Promise<void> {
    if (name === this.#pageName) return;
    this.#scrollByPage.set(this.#pageName, window.scrollY);
    this.#pageName = name;
    this.#isMenuOpen = false;
    void this.#session?.dashboard.open(name);
    this.requestUpdate();
    await this.updateComplete;
    // As after loading a page: a screen reader names it, and Tab goes on from its top.
    this.#focusPage();
    window.scrollTo(0, this.#scrollByPage.get(name) ?? 0);
  }

  #focusPage(): void {
    this.renderRoot.querySelector<HTMLElement>('main:not([hidden])')?.focus({ preventScroll: true });
  }

  #showMenu(isOpen: boolean): void {
    this.#isMenuOpen = isOpen;
    this.requestUpdate();
  }

  async #signIn(redeem?: () => Promise<void>): Promise<void> {
    try {
      await redeem?.();
      await finishWipe();
      this.#linkProblem = undefined;
    } catch (error) {
      this.#linkProblem = errorToMessage(error);
    }
    this.#useStoredToken();
  }

  #useStoredToken(): void {
    const token = storedToken();
    this.requestUpdate();
    if (token === (this.#session && this.#session.token)) return;
    this.#session?.close();
    this.#session = token === null ? null : new Session(token, this, () => void this.#signIn());
    void this.#session?.dashboard.open(this.#pageName);
  }

  get #pages(): Page[] {
    const components = this.#session?.dashboard.components;
    return components ? componentsToPages(components) : [];
  }

  protected override updated(): void {
    const page = this.#pages.find(({ name }) => name === this.#pageName);
    document.title = page && page.name !== homePage ? `${page.title} · shenas` : 'shenas';
  }

  protected override render(): TemplateResult {
    const pages = this.#pages;
    const opened = pages.filter(({ name }) => this.#session?.dashboard.opened.has(name));
    const isUnknown = pages.length > 0 && !pages.some(({ name }) => name === this.#pageName);
    return html`
      ${this.#renderHeader(pages)}
      <div class="content">
        ${this.#isReloadWaiting ? renderReloadWaiting() : nothing}
        <aside aria-label="Notices">${this.#session ? renderBanners(this.#session) : nothing}</aside>
        ${repeat(
          opened,
          ({ name }) => name,
          (page) => renderPage(page, page.name === this.#pageName),
        )}
        ${isUnknown ? renderUnknownPage() : nothing}
        ${this.#session === null ? renderSignedOut(this.#linkProblem, (link) => this.#signIn(() => redeemPastedLink(link))) : nothing}
      </div>
    `;
  }

  #renderHeader(pages: Page[]): TemplateResult {
    const session = this.#session;
    const isOpen = this.#isMenuOpen;
    return html`<header>
      ${session ? html`<button class="skip" @click=${this.#focusPage}>Skip to the page</button>` : nothing}
      <div class="row spread">
        <a class="brand row" href="#/">
          <img src="/plugins/ui/default/icon.svg" alt="" width="28" height="28" />shenas
        </a>
        <button
          class="opener"
          ?hidden=${!session}
          aria-expanded=${isOpen}
          aria-controls="menu"
          @click=${() => this.#showMenu(!isOpen)}
        >
          Menu
        </button>
      </div>
      <div id="menu" class=${isOpen ? 'open' : nothing} ?hidden=${!session}>
        <div @click=${() => this.#showMenu(false)}>${renderLinks(pages, this.#pageName)}</div>
        ${session ? renderBrowserSettings(session) : nothing}
      </div>
    </header>`;
  }
}

function renderPage({ name, title, components }: Page, isCurrent: boolean): TemplateResult {
  const isLoading = components.some(({ element, problem }) => !element && !problem);
  return html`<main
    data-page=${name}
    aria-label=${title}
    aria-busy=${isLoading}
    tabindex="-1"
    ?hidden=${!isCurrent}
  >
    <h1>${title}</h1>
    ${repeat(components, ({ plugin }) => plugin.name, renderComponent)}
  </main>`;
}

function renderComponent({ element, problem }: Component): unknown {
  return element ?? (problem ? html`<p class="card problem" role="alert">${problem}</p>` : nothing);
}
