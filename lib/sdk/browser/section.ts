import { LitElement, type CSSResultGroup } from 'lit';
import type { Host } from './host.ts';
import { sectionStyles } from './section-styles.ts';
import { baseStyles } from './styles.ts';

/** One card of a page. The page gives it its data, and loads that again when the card says `changed`. */
export class Section extends LitElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles];
  declare host: Host;

  protected announceChange(): void {
    this.dispatchEvent(new Event('changed', { bubbles: true }));
  }

  /** For when the control that had the focus is about to go. */
  protected async moveFocusTo(selector: string): Promise<void> {
    this.requestUpdate();
    await this.updateComplete;
    const target = this.renderRoot.querySelector<HTMLElement>(selector);
    target?.focus();
    if (target instanceof HTMLInputElement) target.select();
  }
}

/** A submit handler that is given the form's fields by name. */
export function onSubmit(
  handle: (field: (name: string) => string, form: HTMLFormElement) => unknown,
): (event: SubmitEvent) => void {
  return (event) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const fields = new FormData(form);
    void handle((name) => String(fields.get(name) ?? ''), form);
  };
}
