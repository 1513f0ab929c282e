import { html, type TemplateResult } from 'lit';

/** A message from a service, which puts commands between backticks. */
export function renderSentence(sentence: string): (TemplateResult | string)[] {
  return sentence
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part));
}
