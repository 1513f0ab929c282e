import { Shell } from '../../../ui/shell.ts';

customElements.define('shenas-shell', Shell);
