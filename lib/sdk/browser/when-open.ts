import { nothing, type ChildPart } from 'lit';
import { AsyncDirective, directive, type DirectiveResult } from 'lit/async-directive.js';

class WhenOpen extends AsyncDirective {
  #details: HTMLDetailsElement | undefined;
  #content: () => unknown = () => nothing;

  render(content: () => unknown): unknown {
    this.#content = content;
    return this.#details?.open ? content() : nothing;
  }

  override update({ parentNode }: ChildPart, [content]: [() => unknown]): unknown {
    if (!this.#details) {
      this.#details = parentNode as HTMLDetailsElement;
      this.#details.addEventListener(
        'toggle',
        () => this.isConnected && this.setValue(this.render(this.#content)),
      );
    }
    return this.render(content);
  }
}

/** The content of a `<details>`, made only while it is open. It goes directly inside that element. */
export const whenOpen: (content: () => unknown) => DirectiveResult = directive(WhenOpen);
