import { html, type TemplateResult } from 'lit';

/** Offers the categories in use, and takes a new one. */
export function renderCategoryField(
  categories: string[],
  { value, isRequired }: { value?: string | null; isRequired?: boolean },
): TemplateResult {
  return html`<label>
      Category
      <input
        name="category"
        list="categories"
        autocomplete="off"
        value=${value ?? ''}
        ?required=${isRequired}
      />
    </label>
    <datalist id="categories">${categories.map((name) => html`<option value=${name}></option>`)}</datalist>`;
}
